"""Rough chances that a group loses so many units, from each state: the rungs of a guide."""

from math import comb, expm1

from ninefold.engine.simulation.importance import LEAST_CHANCE, Rung, Target
from ninefold.engine.simulation.pace import Pace
from ninefold.engine.simulation.records import NONE, State

# More failed starts than this at one time add nothing to a rough chance.
_MOST_FAILED_STARTS = 30


class Ladders:
    """Makes targets, and collects their rungs. `mildness` below 1 flattens every ladder."""

    def __init__(self, unused: State, pace: Pace, horizon: float, mildness: float) -> None:
        self._groups, self._units, self._crews = unused.groups, unused.units, unused.crews
        self._pace, self._horizon, self._mildness = pace, horizon, mildness
        self.rungs: list[Rung] = []

    def chance(self, target: Target) -> float:
        """With all units good."""
        group = self._groups[target.group]
        is_idle = group["must_start"] or not group["is_needed"]
        chance = self.rungs[target.idle_ladder if is_idle else target.needed_ladder].chance
        if target.stock_ladder != NONE:
            chance += self.rungs[target.stock_ladder].chance
        return min(chance, 1.0)

    def target(self, number: int, failed: int) -> Target:
        group, horizon = self._groups[number], self._horizon
        units = self._units[group["first"] : group["first"] + group["n"]]
        n, active, first = int(group["n"]), int(group["active"]), units[0]
        rate, q = float(units["usual_rate"].mean()), float(units["start_failure"].mean())
        rate += 1 / first["service_age"]
        later_rate = float(units["rate_in_outage"].mean()) + 1 / first["service_age"]
        repair_stay = hidden_stay = stay = min(self._pace.repair_times[number], horizon)
        if group["test_interval"]:
            missed, overhaul = first["missed_share"], group["overhaul_interval"]
            unseen = (1 - missed) * min(group["test_interval"], overhaul) + missed * overhaul
            hidden_stay = min(repair_stay + unseen / 2, horizon)
            stay += first["hidden_share"] * (hidden_stay - stay)
        crews = n if stay == horizon else self._crews[group["crew"]]["size"]
        miss, kept = group["switch_miss"], int(group["kept_running"])
        if group["switch_rate"]:
            miss = -expm1(
                -group["switch_rate"] * min(self._pace.switch_idle_times[number], horizon)
            )
        switching = min(group["switch_time"] / stay, 1.0)

        def step(count: int, running: int, time: float) -> float:
            """From `count` failed units to one more."""
            load = min(group["full_load"] / max(running, 1), 1) ** group["load_exponent"]
            wear = running * load + group["dormant"] * (n - count - running)
            return min((later_rate if count else rate) * wear * time / min(count + 1, crews), 1.0)

        needed, after_start = [Rung(1.0, 1.0)], 1.0
        for count in reversed(range(failed)):
            after, running = needed[-1].chance, min(max(active - count, kept), n - count)
            if running == kept < n - count:
                after_start = min((1 - q) * after + q * after_start + miss, 1.0)
                after = min(after_start + switching, 1.0)
            else:
                after_start = after
            needed.append(Rung(step(count, running, stay) * after, after))
        needed.reverse()
        if group["stays_down"] and stay < horizon:
            # Each repair gives it another try before the mission ends.
            again = needed[0].chance * horizon / stay
            needed = [Rung(rung.chance + again, rung.after_failure + again) for rung in needed]

        idle = [Rung(1.0, 1.0)]
        for count in reversed(range(failed)):
            starts, after = min(active, n - count), idle[-1].chance
            chance = switching + (step(count, 0, stay) * after if group["duty"] != NONE else 0.0)
            for lost in range(min(starts, _MOST_FAILED_STARTS) + 1 if q else 1):
                rung = needed[min(count + lost, failed)]
                is_replaced = starts - lost < kept and n - count > active
                then = needed[min(count + lost - 1, failed)].after_failure if is_replaced else 0.0
                chance += comb(starts, lost) * q**lost * max(rung.chance, then)
            idle.append(Rung(chance, after))
        idle.reverse()

        stock = []
        if group["lead_time"]:
            stock, orders = [Rung(1.0, 1.0)], rate * active * min(group["lead_time"], horizon)
            for ordered in range(group["stock"] + failed, 0, -1):
                stock.append(Rung(min(orders / ordered, 1.0) * stock[-1].chance, stock[-1].chance))
            stock.reverse()
        if group["stays_down"]:
            repair_stay = hidden_stay = stay = horizon
        ladders = self._add(needed), self._add(idle), self._add(stock) if stock else NONE
        stays = repair_stay, hidden_stay, stay
        return Target(number, failed, *ladders, len(stock), switching, *stays)

    def _add(self, ladder: list[Rung]) -> int:
        def tamed(chance: float) -> float:
            return max(min(chance, 1.0) ** self._mildness, LEAST_CHANCE)

        self.rungs += [Rung(tamed(rung.chance), tamed(rung.after_failure)) for rung in ladder]
        return len(self.rungs) - len(ladder)
