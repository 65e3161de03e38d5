"""A module for each format. docs/networks.md and docs/tables.md list them."""
