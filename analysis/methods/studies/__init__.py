"""Questions beyond one trial's interval, all built on the case share."""
