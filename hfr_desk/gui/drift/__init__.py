"""The drift tool: releases, wind, threat and ground truth."""
