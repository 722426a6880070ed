"""The project laid on the results: selection, reinforcement, bar axes and combinations."""
