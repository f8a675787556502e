"""Far fields, and the array models that know no ports."""
