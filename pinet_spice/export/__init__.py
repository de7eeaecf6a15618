"""From a result to text. Only `folder` and `staging` touch the disk."""
