"""Workloads whose answers are known by construction, and the means to time them."""
