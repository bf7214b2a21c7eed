"""Files as Yjs documents. Everything that touches pycrdt stays on the event loop."""
