"""What looks wrong in a model that loads. Where the source leaves a doubt, it says nothing."""
