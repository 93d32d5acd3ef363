"""From a file to bytes, text and numbers, within the size limits: what every reader shares."""
