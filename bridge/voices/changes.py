"""Whether running synths can follow a new plan for their note."""

from scbridge.loading.plan import Plan


def settable_changes(running: Plan, wanted: Plan) -> set[str] | None:
    """The controls to set, or None if only new synths would sound as `wanted` does.

    Those that the sound says it reads once, such as the attack, do not count.
    """
    if not wanted.has_shape_of(running):
        return None
    fixed, changed = wanted.note.sound.fixed, set()
    for (definition, old), (_, new) in zip(running.synths, wanted.synths, strict=True):
        differ = {key for key, value in new.items() if value != old.get(key)} - wanted.moving.keys()
        stuck = {key: old[key] for key in differ - {*definition.settable, *fixed} if key in old}
        if stuck and definition.start(0, 0, 0, new | stuck) != definition.start(0, 0, 0, new):
            return None
        changed |= differ
    return changed
