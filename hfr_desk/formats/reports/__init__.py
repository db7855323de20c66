"""An analysis' report as files."""
