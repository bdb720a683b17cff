"""Reading a file as a person does: by doing what its errors and warnings say."""

import ast
import re
import warnings


def attempt(read, content, **options):
    """Return the result, or None if refused, and what the error or the warnings said."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            return read(content, **options), " ".join(str(w.message) for w in caught)
        except ValueError as error:
            return None, str(error)


def ways_out(message):
    """Return each argument, complete with a value, that a message offers."""
    found = []
    for start in re.finditer(r"\b([a-z_]+)=", message):
        for end in range(start.end() + 1, len(message) + 1):
            try:
                with warnings.catch_warnings(action="ignore"):
                    found.append({start[1]: ast.literal_eval(message[start.end() : end])})
                break
            except (SyntaxError, ValueError):
                continue
    return found
