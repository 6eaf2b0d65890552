"""Two lifetimes joined by a copula of their survival functions: Shih and Louis (1995)."""

from altcore.arrays import Array
from altcore.inference.jet import Number
from altcore.life.observations import RowBlock, Seen
from altcore.life.structures.base import Structure


class Paired(Structure):
    name, label = "paired", "Paired lifetimes"
    description = "Two lifetimes, x and y, are followed on each unit, and may be dependent."
    formula = "S(x, y) = C(Sx(x), Sy(y))"
    takes_copula = True
    paired = True
    report_topic = "pairs"
    shows_dependence = True

    def log_likelihood(self, block: RowBlock) -> Number:
        if Seen.NOTHING in block.seen:
            j = 1 - block.seen.index(Seen.NOTHING)
            age = self.margins[j].at(block.log_lower[j])
            return age.log_density() if block.seen[j] is Seen.FAILED else age.log_survival()
        ages = [margin.at(t) for margin, t in zip(self.margins, block.log_lower, strict=True)]
        hazards, theta = [-age.log_survival() for age in ages], self.dependence[0]
        failed = [j for j in (0, 1) if block.seen[j] is Seen.FAILED]
        if not failed:
            return self.copula.log_joint(hazards, theta)
        if len(failed) == 1:
            partial = self.copula.log_partials(hazards, failed, theta)[0]
            return ages[failed[0]].log_density() + partial
        both = ages[0].log_density() + ages[1].log_density()
        return both + self.copula.log_density(hazards, theta)

    def log_joint_survival(self, log_x: Array, log_y: Array) -> Number:
        x, y = self.margins[0].at(log_x), self.margins[1].at(log_y)
        return self.copula.log_joint([-x.log_survival(), -y.log_survival()], self.dependence[0])
