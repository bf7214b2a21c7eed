"""What an editor asks about a model. `service.py` is the way in."""
