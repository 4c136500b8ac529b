"""Full Markov chains built state by state from the models' rules, sharing nothing with them."""

import itertools

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve


def stationary(start, moves):
    """{state: probability}, where ``moves(state)`` yields (next state, rate or probability)."""
    index, states, entries = {start: 0}, [start], []
    for state in states:
        for target, rate in moves(state):
            if rate > 0 and target != state:
                if target not in index:
                    index[target] = len(states)
                    states.append(target)
                entries += [
                    (index[target], index[state], rate),
                    (index[state], index[state], -rate),
                ]
    rows, columns, rates = zip(*entries, strict=True)
    balance = sparse.coo_array((rates, (rows, columns))).tolil()
    balance[0, :] = 1
    solved = spsolve(balance.tocsc(), np.eye(1, len(states))[0])
    return dict(zip(states, solved, strict=True))


def marginal(chain, position, size):
    return np.bincount([state[position] for state in chain], list(chain.values()), size)[:size]


def share(chain, mode):
    return sum(p for state, p in chain.items() if state[0] == mode)


def working_chain(lam, alpha, beta, n_on, fast, slow, stages=2, room=400):
    """States (mode, jobs, Erlang stage)."""

    def moves(state):
        mode, jobs, stage = state
        if jobs < room:
            wakes = mode == "off" and jobs + 1 >= n_on
            yield ("busy" if wakes else mode, jobs + 1, stage), lam
        if mode == "busy":
            yield ("broken", jobs, 0), alpha
        if mode == "broken":
            yield ("busy" if jobs else "off", jobs, 0), beta
        if mode != "off" and jobs:
            rate = stages * (fast if mode == "busy" else slow)
            after = "off" if jobs == 1 and mode == "busy" else mode
            yield (mode, jobs, stage + 1) if stage + 1 < stages else (after, jobs - 1, 0), rate

    return stationary(("off", 0, 0), moves)


def batch_chain(lam, sizes, mu, alpha, beta, vacation_rate, gamma, n_on, room=400):
    """States (mode, jobs), with every time exponential. No vacation rate means no vacations."""

    def moves(state):
        mode, jobs = state
        for size, chance in enumerate(sizes, 1):
            wakes = mode == "off" and not vacation_rate and jobs + size >= n_on
            yield ("startup" if wakes else mode, min(jobs + size, room)), lam * chance
        if mode == "off" and vacation_rate and jobs >= n_on:
            yield ("startup", jobs), vacation_rate
        if mode in ("startup", "broken"):
            yield ("busy", jobs), gamma if mode == "startup" else beta
        if mode == "busy":
            yield ("broken", jobs), alpha
            yield ("busy" if jobs > 1 else "off", jobs - 1), mu

    return stationary(("off", 0), moves)


def triadic_moves(machines, lam, q, n_on, m, mu):
    def moves(state):
        active, down = state
        fails = (machines - down) * lam
        for failed, *finished in itertools.product((0, 1), repeat=1 + active):
            chance = (fails if failed else 1 - fails) * np.prod(
                [mu if f else 1 - mu for f in finished]
            )
            after = down + failed - sum(finished)
            if after == 0:
                crew = 0
            elif active == 0:
                crew = int(after >= n_on)
            else:
                crew = 2 if after >= m or (active == 2 and after > q) else 1
            yield (crew, after), chance

    return moves


def triadic_chain(*rules):
    """States (repairers active, machines down)."""
    return stationary((0, 0), triadic_moves(*rules))
