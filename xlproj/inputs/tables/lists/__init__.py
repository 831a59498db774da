"""Tables whose columns are fixed, and which need none of the layout stage: one module for each."""
