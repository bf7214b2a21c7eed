"""With this folder on PYTHONPATH, a process and its children can look up and contact nobody.

The one exception is the `host:port` in ISOLATED_EXCEPT.
"""

import os
import sys

_EXCEPTION = os.environ.get("ISOLATED_EXCEPT")
_ADDRESS_IN = {
    "socket.connect": lambda arguments: arguments[1],
    "socket.sendto": lambda arguments: arguments[1],
    "socket.sendmsg": lambda arguments: arguments[1],
    "socket.getaddrinfo": lambda arguments: arguments[:2],
    "socket.gethostbyname": lambda arguments: arguments,
    "socket.gethostbyaddr": lambda arguments: arguments,
    "socket.getnameinfo": lambda arguments: arguments[0],
}


def _refuse_contact(event, arguments):
    address = event in _ADDRESS_IN and _ADDRESS_IN[event](arguments)
    if address and ":".join(map(str, address[:2])) != _EXCEPTION:
        print(f"Isolation has refused {event}.", file=sys.stderr, flush=True)
        raise PermissionError("This process is isolated.")


sys.addaudithook(_refuse_contact)
