"""Inside a Code_Aster job: its objects as our concepts, and its log as ours.

Nothing here is imported unless Code_Aster is already running.
"""
