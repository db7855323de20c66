from functools import wraps


def count_calls(monkeypatch, owner, name):
    """A list that gains the arguments of each later call."""
    calls, original = [], getattr(owner, name)

    @wraps(original)
    def counted(*arguments, **named):
        calls.append(arguments)
        return original(*arguments, **named)

    monkeypatch.setattr(owner, name, counted)
    return calls
