"""Line charts of the studies."""
