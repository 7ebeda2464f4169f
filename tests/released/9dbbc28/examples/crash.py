"""A crash that gives each equation a column which appears in no other row, if there is one."""

import simplexjit as sj


@sj.basis.rule
class SingletonColumns:
    is_taken = sj.basis.per_row(bool)

    def build(self, view):
        for column in range(view.num_cols):
            rows, _ = view.column(column)
            if len(rows) == 1 and not self.is_taken[rows[0]]:
                auxiliary = view.num_cols + rows[0]
                if view.lower[auxiliary] == view.upper[auxiliary]:
                    view.make_basic(column, rows[0])
                    self.is_taken[rows[0]] = True
