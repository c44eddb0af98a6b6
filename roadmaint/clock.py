"""How a command shares out its time limit.

A share is of the time that is left when its step begins, unless it says otherwise.
"""

# Finding a first schedule. Without one there is nothing to return, so even the shortest limit
# allows the least seconds.
FIRST_SCHEDULE_LEAST_SECONDS = 5.0
SHORTENING, SHORTENING_SECONDS = 0.25, (1.0, 60.0)  # to the fewest stages; the least and most

# Explaining why there is none.
EXPLAINING_SECONDS = (1.0, 30.0)
NARROWING = 0.6  # to the rules that clash; the rest goes into finding changes that help
ONE_CHECK, ONE_CHECK_MOST_SECONDS = 0.2, 3.0

# Kept back for what follows the choice.
TRACING = 1.2  # times the seconds to cost a schedule, as each stage is solved again for its flows
STORING = 0.01
OTHER_OPTIONS, OTHER_OPTIONS_LEAST_SECONDS = 0.06, 1.0  # pricing those that were not chosen
STORING_SECONDS_A_STAGE = 0.001  # to build and store the graph, even where the stage is empty
STORING_SECONDS_A_BUSY_STAGE, STORING_BUSY_MOST_SECONDS = 0.07, 12.0  # and its changed flows
# Once time is up, choosing among the sets costed may take this share more, within these seconds.
GRACE, GRACE_SECONDS = 0.03, (0.5, 2.0)
NEIGHBOURS = 0.25  # of the grace, to fill out a partial stage graph

# A proof.
LISTING = 0.15  # the sets that it needs
PROBE, BLIND_PROBE_SECONDS = 0.04, 1.0  # timing a proof that may or may not fit
DOUBTFUL_PROOF = (0.5, 4.0)  # times the time left: a forecast between these is worth a probe
QUICK_PROOF_SECONDS = 10.0  # a longer one begins with a search, in case it is cut short
SCOUTING = 0.03  # of the proof's time, for that search
COSTING = 0.9
WHOLE_GRAPH = 0.3
HEAD_START = 0.25  # at most, for a search that spares the integer model most of its sets
HEAD_START_BOUND = 0.25  # of that, for a bound in case the model is not solved
RUNNERS_UP, RUNNERS_UP_MOST_SECONDS = 0.05, 1.5
BOUND_IF_CUT_SHORT = 0.5

# A search.
SCREENING = 0.001  # of a mean stage's delay: how far a cost that only guides the search may be out
FIRST_COOLING, FIRST_COOLING_SECONDS = 4, 2.0  # times the seconds to cost a schedule; the least
REVIEWING = 0.15  # of each cooling, to estimate the least possible
TIGHTENING = 1.2  # times the seconds to cost a schedule, kept back to cost the best one tightly
BOUNDING = 0.01  # for a proved bound, if that is time enough
PAIRING, PAIRING_MOST_SECONDS = 0.05, 20.0  # pairs show the planner which works clash
FEWEST_PAIRS = 4  # which are costed whatever the time
FITTING = 0.08  # of all the search's time, for its estimates
LEAST_ANNEALING = 0.15  # of the time that costing takes
KEPT_TO_RECOMBINE, KEPT_TO_RECOMBINE_MOST_SECONDS = 0.02, 5.0
RECOMBINING, RUNNERS_UP_OF_A_SEARCH = 0.25, 0.3
RETURNING = 0.8  # works whose moves save nothing

# `plan --sweep`: for the plan that is stored.
OWN_PLAN = 0.4

# `best-set`.
FIRST_SET_SECONDS = 10.0  # granted past any limit, since without one set there is no answer
SUBSETS = 0.7  # for the smaller sets that lead to those wanted


def between(seconds: float, limits: tuple[float, float]) -> float:
    return min(max(seconds, limits[0]), limits[1])
