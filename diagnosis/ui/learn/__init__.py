"""The Learn page: a course in short chapters, each of which fits one screen.

`page` lists the chapters. They are in `conflicts`, `direct` and `speculation`, and are built from
the pieces in `slide`. Most of them ask about a `lesson.Lesson`.
"""
