# What is kept of a command's JSON, and how far a later build may differ from it.

def thinned: (length / 8 | ceil) as $step | [.[range(0; length; [$step, 1] | max)]] + .[-1:];
def by_name: map({key: .name, value: true}) | from_entries;
def change(key; f): if has(key) then .[key] |= f else . end;

# Long arrays are thinned. Refinements after the start depend on the draws, so one at the start
# stands for all. A data file may be named by any path.
def digest:
  change("x"; thinned) | change("u"; thinned)
  | change("predictions"; if length > 20 then thinned else . end)
  | change("warnings"; type) | change("verdict"; type) | change("seconds"; type)
  | change("refinements"; map(select(.iteration == 0 and .estimate > 2 * .bound))[:1])
  | change("problems"; by_name) | change("lessons"; by_name)
  | change("statements"; map(sub("^data = .*/"; "data = ")) | join("; "));

# The tolerances below are for the field $key of the object $old; null admits any number.

# Instruction sets differ by fused multiply-adds, which thousands of steps add up.
def rounding: 1e-10 * fabs;
# Of the 150 or so sampled numbers, one strays by 4.5 standard errors in 1,000 changes of the draws.
def monte_carlo: 4.5 * .;

# The implicit stepper's error is a small share of the estimate, and rounding can move its steps.
def of_solution($old; $key):
  ($old.stepper == "implicit") as $implicit
  | (if $implicit then 0.03 * $old.estimate
     else [$old.u[]? | fabs] | max // 1 | rounding end) as $values
  | if $key == "u" or $key == "predictions" or $key == "error" then $values
    elif $key == "finer_error" then 0.1 * $old.finer_error
    elif $key == "estimate" then 0.1 * $old.estimate
    elif $key == "order" then 0.05
    elif $key == "steps" and $old.solved == false then null
    elif $key == "steps" and $implicit then 0.25 * $old.steps
    else rounding end;

# The later run may have as little as half the effective draws, hence the 3. A 5% quantile has 2.2
# times the error of a mean, and more on the long side of a skewed posterior.
def of_summary($old; $key):
  (3 / ([$old.ess_bulk, $old.ess_tail] | min) | sqrt | monte_carlo) as $share
  | {mean: 1, sd: 1, q50: 1.3, q05: 3, q95: 3}[$key]
  | if . then . * $share * $old.sd else null end;

def of_run($old; $key):
  if $key == "observations" or $key == "chains" or $key == "draws" then 0
  elif $key == "bound" then (if $old.parameters.sigma then 0.1 * . else rounding end)
  else null end;

# Quadrature is good to about 1e-3. Reweighting keeps some 400 effective draws on either side.
def of_comparison($root; $old; $key):
  ($root.method == "reweighting") as $sampled
  | if $key == "mean" or $key == "sd" then
      $old.sd * (if $sampled then 2 / 400 | sqrt | monte_carlo else 0.005 end)
    elif $key == "bayes_factor" or $key == "abf" then
      (if $sampled then 1.5 * $root.bayes_factor_se | monte_carlo else 0.001 end)
    elif $key == "log_z_numeric" or $key == "log_z_exact" then 0.005
    elif $key == "eabf" or $key == "eabf_se" then 0.02 * .
    elif $key == "estimate" or ($key | endswith("eabf_bound")) then 0.1 * .
    elif $key == "bayes_factor_se" then null
    else rounding end;

def of_reproduction($table; $old; $key):
  if $key == "estimate" or $key == "heuristic" or $key == "tolerance" then 0.1 * .
  elif $key == "computed" then $old.tolerance * (if $table == "table2" then 1 else 0.1 end)
  elif $key == "error" then 1e-6 * .
  else rounding end;

def tolerance($command; $root; $path):
  ($path | if .[-1] | type == "number" then .[:-1] else . end) as $field
  | ($root | getpath($field[:-1])) as $old | $field[-1] as $key
  | if $command == "solve" or $command == "converge" then of_solution($old; $key)
    elif $command == "compare" then of_comparison($root; $old; $key)
    elif $command == "reproduce" then of_reproduction($path[0]; $old; $key)
    elif $path[0] == "parameters" then of_summary($old; $key)
    elif $path | length == 1 then of_run($old; $key)
    else null end;

# Which chain refines first is chance, and so is whether a short run's R-hat passes.
def is_by_chance($root; $path):
  $path[0] == "refinements"
  or $path == ["trusted"] and any($root.parameters[]; .ess_bulk < 1500);

# One line for each field of the digest $root that this digest lacks or has otherwise. A field that
# was null may have gained a value.
def differences($command; $root):
  . as $new
  | ($root | paths(type != "object" and type != "array" or length == 0)) as $path
  | ($root | getpath($path)) as $was
  | (try ($new | getpath($path[:-1]) | has($path[-1])) catch false) as $present
  | (if $present then $new | getpath($path) else "missing" end) as $is
  | select(
      if $present | not then true
      elif $was == null then false
      elif ($is | type) != ($was | type) then true
      elif $was | type == "number" then
        ($was | tolerance($command; $root; $path)) as $allowed
        | $allowed != null and ($is - $was | fabs) > $allowed
      else $is != $was and (is_by_chance($root; $path) | not) end)
  | "\($path | map(tostring) | join(".")) is \($is), and was \($was)";
