"""Random ground programs of 30 to 200 atoms: too large for brute force, and large enough to make a solver learn."""

from dataclasses import dataclass
from random import Random

from case import Case, part


@dataclass
class Rule:
    is_choice: bool
    head: list[int]
    body: list[int]
    bound: int = 0
    weights: list[int] | None = None


def random_rules(random: Random, atoms: int, least_weight: int) -> list[Rule]:
    guessed = atoms - 40 if atoms > 80 else random.randint(6, 18)
    sums, disjunctions, recursion = (random.choice([0, 0.15, 0.4]) for _ in range(3))

    def rule(head: list[int], below: int, length: int) -> Rule:
        is_sum = random.random() < sums
        body = [random.randint(1, below) for _ in range(length + 2 * is_sum)]
        body = [-atom if random.random() < (0.4 if atom <= guessed or not head else 0.1) else atom for atom in body]
        if not is_sum:
            return Rule(False, head, body)
        weights = [random.randint(least_weight, random.choice([1, 4])) for _ in body]
        most = sum(weight for weight in weights if weight > 0)
        return Rule(False, head, body, random.randint(most // 3, most) if head else most - most // 6, weights)

    rules = []
    for atom in range(1, guessed + 1):
        is_choice = random.random() >= disjunctions
        rules.append(Rule(is_choice, [atom] if is_choice else [atom, random.randint(1, atoms)], []))
    for atom in range(guessed + 1, atoms + 1):
        for _ in range(random.randint(1, 3)):
            head = [atom] + [random.randint(guessed + 1, atoms) for _ in range(2) if random.random() < disjunctions / 2]
            rules.append(rule(head, atoms if random.random() < 2 * recursion else atom - 1, random.randint(1, 3)))
            rules[-1].is_choice = random.random() < 0.03
            if len(head) > 1 and random.random() < recursion:
                rules += [Rule(False, [head[0]], [head[1]]), Rule(False, [head[1]], [head[0], rules[-1].body[0]])]
    if atoms <= 80:
        return rules + [rule([], atoms, random.randint(3, 4)) for _ in range(random.randint(guessed, 4 * guessed))]
    # Near the threshold of 3-SAT, there are conflicts enough for restarts and the deletion of clauses.
    for _ in range(round(guessed * random.uniform(3.7, 4.2))):
        rules.append(Rule(False, [], [random.choice([a, -a]) for a in random.sample(range(1, guessed + 1), 3)]))
    return rules + [rule([], atoms, 3) for _ in range(guessed // 4)]


def literal(number: int) -> str:
    return f"a{number}" if number > 0 else f"not a{-number}"


def as_text(rule: Rule) -> str:
    head = "; ".join(map(literal, rule.head))
    body = ", ".join(map(literal, rule.body))
    if rule.weights:
        terms = enumerate(zip(rule.body, rule.weights, strict=True))
        body = f"{rule.bound} #sum{{ {'; '.join(f'{w},{index}: {literal(lit)}' for index, (lit, w) in terms)} }}"
    return f"{{ {head} }} :- {body}." if rule.is_choice else f"{head} :- {body}."


def as_aspif(rule: Rule) -> str:
    body = [0, len(rule.body), *rule.body]
    if rule.weights:
        body = [1, rule.bound, len(rule.body), *(n for term in zip(rule.body, rule.weights, strict=True) for n in term)]
    return " ".join(map(str, [1, int(rule.is_choice), len(rule.head), *rule.head, *body]))


def generate(random: Random) -> Case:
    """As aspif, or as text, in which clingo takes negative weights too."""
    atoms = random.randint(120, 200) if random.random() < 0.15 else random.randint(30, 80)
    is_text = random.random() < 0.3
    lines = [as_text(rule) if is_text else as_aspif(rule) for rule in random_rules(random, atoms, -3 if is_text else 1)]

    def add(most: int, text: str, aspif: str) -> None:
        for index in range(random.randint(most // 2 + 1, most) if random.random() < 0.4 else 0):
            atom, one, other = random.randint(1, atoms), random.randrange(6), random.randrange(6)
            number = random.choice([atom, atom, -atom])
            values = {"atom": atom, "one": one, "other": other, "level": one // 2, "weight": random.randint(-4, 9)}
            lines.append((text if is_text else aspif).format(**values, index=index, lit=literal(number), number=number))

    add(40, ":~ {lit}. [{weight}@{level},{index}]", "2 {level} 1 {number} {weight}")
    add(8, "#project a{atom}.", "3 1 {atom}")
    add(8, "#edge ({one},{other}) : {lit}.", "8 {one} {other} 1 {number}")
    add(8, "#heuristic a{atom}. [{weight}@{level},true]", "7 {one} {atom} {weight} {level} 0")
    add(1, ":- not a{atom}.", "6 1 {number}")
    if is_text:
        return Case("".join(part(line + "\n") for line in lines))
    lines += [f"4 {len(literal(atom))} {literal(atom)} 1 {atom}" for atom in range(1, atoms + 1)]
    return Case("asp 1 0 0\n" + "".join(part(line + "\n") for line in lines) + "0\n")
