"""Running the checks over all elements: chunks, executors and the envelope."""
