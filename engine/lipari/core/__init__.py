"""The one tree that every notation is lowered to, and what describes its sources."""
