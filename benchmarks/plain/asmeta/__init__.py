"""The workloads of the corpus folder asmeta/bench."""
