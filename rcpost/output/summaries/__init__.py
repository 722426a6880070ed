"""Results as named columns and summaries, which all the outputs share."""
