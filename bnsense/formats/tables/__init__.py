"""Readings and costs, as spreadsheets save them."""
