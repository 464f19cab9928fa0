# Written by packaging/completions.py from dmgrep's option table; do not edit.
# shellcheck shell=bash

_dmgrep() {
  local word=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD - 1]} kind=(-f) joined=
  # Bash splits --name=value into three words.
  if [[ $word == = ]]; then
    word='' joined=yes
  elif [[ $option == = ]]; then
    option=${COMP_WORDS[COMP_CWORD - 2]} joined=yes
  fi
  case $option in
    --color|--colour|--progress) option+=${joined:+=} ;;
    -[!-]?*) option=-${option: -1} ;;
  esac
  COMPREPLY=()
  case $option in
    -e|--regexp) return ;;
    -f|--file) kind=(-f) ;;
    --list-field) return ;;
    --name-field) return ;;
    --list-encoding) kind=(-W "$(iconv -l | tr -d /)") ;;
    --field) return ;;
    --delimiter) return ;;
    --json-field) return ;;
    --excerpt) return ;;
    --format) kind=(-W "json tsv bed gff3 paf html") ;;
    --replace) return ;;
    -A|--after-context) return ;;
    -B|--before-context) return ;;
    -C|--context) return ;;
    --group-separator) return ;;
    --binary-files) kind=(-W "binary text without-match") ;;
    -m|--max-count) return ;;
    --label) return ;;
    --color=|--colour=) kind=(-W "auto always never") ;;
    -d|--directories) kind=(-W "read recurse skip") ;;
    -D|--devices) kind=(-W "read skip") ;;
    --include) return ;;
    --exclude) return ;;
    --exclude-from) kind=(-f) ;;
    --exclude-dir) return ;;
    --encoding) kind=(-W "$(iconv -l | tr -d /)") ;;
    --pre) kind=(-c) ;;
    --memory) kind=(-W "1M 64M 256M 1G 4G") ;;
    -j|--threads) return ;;
    --engine) kind=(-W "auto aho-corasick fingerprint") ;;
    --seed) return ;;
    --save-dict) kind=(-f) ;;
    --dict) kind=(-f) ;;
    --shard) kind=(-W "auto") ;;
    --progress=) kind=(-W "always auto never") ;;
    --alphabet) kind=(-W "dna protein") ;;
    --strand) kind=(-W "both forward reverse") ;;
    --mismatches) return ;;
    --edits) return ;;
    --pam) return ;;
    --pam5) return ;;
    --kmers) return ;;
    --min-hits) return ;;
    --out1) kind=(-f) ;;
    --out2) kind=(-f) ;;
    --min-length) return ;;
    --max-gap) return ;;
    --against) return ;;
    --min-share) return ;;
    --ignore) kind=(-f) ;;
    --ignore-common) return ;;
    --ignore-lines) return ;;
    *)
      [[ $word != -* ]] || kind=(-W "
        -e --regexp
        -f --file
        --named
        --list-field
        --name-field
        --trim
        --list-encoding
        --hosts
        --hex
        -F --fixed-strings --fixed-regexp
        -E --extended-regexp
        -G --basic-regexp
        -P --perl-regexp
        -i -y --ignore-case
        --no-ignore-case
        -w --word-regexp
        -x --line-regexp
        --field
        --delimiter
        --csv
        --header
        --json-field
        --ends
        --pattern-number
        --excerpt
        --format
        --json
        --lines
        -v --invert-match
        -o --only-matching
        --replace
        --passthru
        -A --after-context
        -B --before-context
        -C --context
        --group-separator
        --no-group-separator
        -T --initial-tab
        --binary-files
        -a --text
        -I
        -c --count
        --count-matches
        --count-patterns
        -l --files-with-matches
        -L --files-without-match
        -q --quiet --silent
        -m --max-count
        -n --line-number
        -b --byte-offset
        -H --with-filename
        -h --no-filename
        --label
        -Z --null
        --color --colour
        --line-buffered
        -s --no-messages
        -r --recursive
        -R --dereference-recursive
        -d --directories
        -D --devices
        --include
        --exclude
        --exclude-from
        --exclude-dir
        -z --null-data
        -U --binary
        --encoding
        --no-decompress
        --pre
        --memory
        -j --threads
        --engine
        --seed
        --save-dict
        --dict
        --shard
        --progress
        --stats
        --fasta --fastq
        --alphabet
        --strand
        --iupac
        --mismatches
        --edits
        --pam
        --pam5
        --kmers
        --anchored
        --best
        --overlapping
        --circular
        --records
        --paired
        --ids
        --min-hits
        --out1
        --out2
        --overlap
        --min-length
        --max-gap
        --words
        --all
        --summary
        --all-pairs
        --against
        --min-share
        --ignore
        --ignore-common
        --diff
        --ignore-space
        --full-lines
        --git-diff
        --ignore-lines
        --no-config
        --help
        -V --version
        -u --unix-byte-offsets")
      ;;
  esac
  [[ ${kind[0]} != -f ]] || compopt -o filenames 2>/dev/null
  mapfile -t COMPREPLY < <(compgen "${kind[@]}" -- "$word")
}

complete -F _dmgrep dmgrep
