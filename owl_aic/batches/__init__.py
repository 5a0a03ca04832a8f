"""Checking many files, in processes of their own."""
