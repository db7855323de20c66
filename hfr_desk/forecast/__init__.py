"""The short-term prediction system and the measures of its skill."""
