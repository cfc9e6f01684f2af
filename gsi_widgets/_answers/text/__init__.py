"""Answers in sentences, and reports."""
