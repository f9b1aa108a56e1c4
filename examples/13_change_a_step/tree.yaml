# `look` is the step of clear_table that finds what is to be picked. The new one also sets aside what covers or may hide it.
# `grasptree check clear_table --draw steps.svg` shows the names of all the steps.
description: Run clear_table with one step changed, so that it takes only what is red.
cell: cell.yaml
root:
  Subtree: {tree: clear_table, replace: {look: [Subtree: {tree: uncover, color: red}, ObjectsRemain, FilterObjects: {color: red}]}}
