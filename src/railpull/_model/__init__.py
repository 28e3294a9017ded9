"""Frozen values that describe a yard, an order and a plan. No input or output."""
