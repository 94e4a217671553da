# Both installed commands end by reading this file, with $deno, $root and $main set.

# Deno reserves address space that it never uses, and crashes under a lower limit before assay can say why.
# Asking the shell for the limit costs a process, so where Linux has it in a file, that is read first.
limited=yes
if [ -r /proc/$$/limits ]; then
  while read -r line; do
    case $line in "Max address space"*unlimited*unlimited*) limited= ;; esac
  done </proc/$$/limits
fi
if [ "$limited" ] && [ "$(ulimit -v)" != unlimited ] && ! (ulimit -c 0; "$deno" eval 0; exit) >/dev/null 2>&1; then
  echo "ERROR: assay cannot start under \"ulimit -v $(ulimit -v)\", because Deno reserves about 33 GB of address space that it does not use. Lift that limit, and use --memory-limit instead." >&2
  exit 1
fi
exec "$deno" run -A --config "$root/deno.json" "$main" "$@"
