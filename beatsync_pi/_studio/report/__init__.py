"""A song reviewed with hindsight: where its beats were, how it went, and files for a DAW."""
