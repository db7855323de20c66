"""From a deployment's maps to its forecast, and the replay that scores it."""
