"""The HTTP and websocket layer. Nothing below it knows the protocol."""
