"""Random edge: any candidate, with equal chances. The seed makes each solve repeat exactly."""

import simplexjit as sj


@sj.pricing.rule
class RandomEdge:
    seed: int = 1

    def select(self, view):
        self.seed = (self.seed * 1103515245 + 12345) % 2**31
        return view.candidates[(self.seed >> 8) % len(view.candidates)]
