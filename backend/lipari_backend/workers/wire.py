"""How a worker's answers are framed on its line. What goes to it is lines of JSON.

Its first answer comes unasked, and is its process id.
"""

from struct import Struct
from typing import Final

# The length of the JSON that follows; whether it is a refusal; and whether the worker has grown
# so large that it should not be given another run.
HEADER: Final = Struct("!Q??")
