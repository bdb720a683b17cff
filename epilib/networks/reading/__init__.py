"""Reading a network, or timed contacts, from whatever file a reader brings.

A file is unpacked (`archives`, `workbooks`) and decoded (`text`). A format that announces itself
goes to `formats` or `pajek`. Anything else is a `table`, which the readers in `plain` take exactly
as they are told. All the guessing stands above them: `shapes`, `headers` and `columns` say what to
tell them, and `edge_lists` and `names` question what they found.
"""

from epilib.networks.reading.reader import read_network
from epilib.networks.reading.timed import read_contacts

__all__ = ["read_contacts", "read_network"]
