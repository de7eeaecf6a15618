"""From a result to text. Only `folder` touches the disk."""
