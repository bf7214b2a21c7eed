"""The workloads of the corpus folder coreasm/bench."""
