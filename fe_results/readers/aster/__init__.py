"""The results of a running Code_Aster job, read from its memory a step at a time.

Code_Aster's library is not safe in threads. Every call to it is made when a step is opened, by the
job's own thread, and what is kept is a copy.
"""
