"""Change the instance, to see what the change is worth."""

from atrah.diagnosis.changes import changed
from atrah.diagnosis.what_if import WhatIf
from atrah.diagnosis.window_changes import passed_over
from atrah.model.errors import note
from atrah.model.instance import Instance
from atrah.stages.step import Context


def what_if(context: Context, settings: WhatIf, instance: Instance) -> Instance:
    """Make the changes that the settings name, in a copy of the instance."""
    revised = changed(instance, settings)
    if sentence := passed_over(instance, settings):
        note(sentence)
        context.figures["note"] = sentence
    return revised
