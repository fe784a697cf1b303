package groundterms

import "strings"

var (
	digits = grammar{"N": "0 ;; 1 ;; 2 ;; 3 ;; 4 ;; 5 ;; 6 ;; 7 ;; 8 ;; 9"}

	rationals = grammar{
		"Top": "<R> ;; <R> ;; <R> ;; <R> < <R> ;; <R> <= <R> ;; <R> > <R> ;; <R> >= <R> ;; <R> divides <R> ;; (<R>) ^ -1",
		"Z": "1 ;; -1 ;; 2 ;; -3 ;; 6 ;; 1/2 ;; -1/2 ;; 2/3 ;; -7/4 ;; 35/6 ;; 2147483647/2147483646 ;; -2147483648 ;; " +
			"-9223372036854775808 ;; 18446744073709551617/3 ;; -1/9223372036854775807",
		"R": "<Z> ;; 0 ;; (<R> + <R>) ;; (<R> + <R> + <R>) ;; (<R> - <R>) ;; (<R> * <R>) ;; (<R> / <Z>) ;; (<R> quo <Z>) ;; (<R> rem <Z>) ;; " +
			"(<R> ^ <N>) ;; (- <R>) ;; abs(<R>) ;; gcd(<R>, <R>) ;; lcm(<R>, <R>) ;; min(<R>, <R>, <R>) ;; max(<R>, <R>) ;; " +
			"trunc(<R>) ;; frac(<R>) ;; floor(<R>) ;; ceiling(<R>)",
	}

	words = grammar{
		"Top": "<W> ;; <W> ;; <W> ;; <W> < <W> ;; $mask ;; $sign ;; <W> / 0",
		"Z": "1 ;; -1 ;; 3 ;; -7 ;; 33 ;; 127 ;; 2147483647 ;; -2147483648 ;; 9223372036854775807 ;; -9223372036854775808 ;; " +
			"340282366920938463463374607431768211457 ;; maxMachineInt ;; minMachineInt",
		"W": "<Z> ;; 0 ;; (<W> + <W>) ;; (<W> + <W> + <W>) ;; (<W> - <W>) ;; (<W> * <W>) ;; (<W> / <Z>) ;; (<W> % <Z>) ;; (<W> ^ <W>) ;; " +
			"(<W> << <W>) ;; (<W> >> <W>) ;; (- <W>) ;; (~ <W>) ;; (<W> & <W>) ;; (<W> | <W>) ;; $wrap(<W>)",
	}

	lists = grammar{
		"Top": "<L> ;; <L> ;; size(<L>) ;; $size(<L>, <N>) ;; occurs(<E>, <L>) ;; head(<L>) ;; last(<L>)",
		"L": "(<E> <E> <E>) ;; nil ;; (<L> <E> <L>) ;; append(<L>, <L>) ;; tail(<E> <L>) ;; front(<L> <E>) ;; " +
			"reverse(<L>) ;; $reverse(<L>, <L>)",
	}
	sorting = grammar{
		"Top": "$split(<L>, <L>, <L>)",
		"L":   "sort(<L>) ;; sort(<L> <L> <L>) ;; merge(<L>, <L>) ;; $merge(<L>, <L>, <L>) ;; $sort($split(<L>, <L>, <L>))",
	}
	sets = grammar{
		"Top": "<S> ;; <S> ;; | <S> | ;; $card(<S>, <N>) ;; <E> in <S> ;; <S> subset <S> ;; <S> psubset <S> ;; <E> psubset <S>",
		"S": "(<E>, <E>, <E>) ;; empty ;; (<S>, <S>) ;; insert(<E>, <S>) ;; delete(<E>, <S>) ;; union(<S>, <S>) ;; (<S> \\ <S>) ;; " +
			"intersection(<S>, <S>) ;; $intersect(<S>, <S>, <S>) ;; $diff(<S>, <S>, <S>)",
	}
	conversions = grammar{
		"S": "makeSet(<L>) ;; $makeSet(<L>, <S>)",
		"L": "filter(<L>, <S>) ;; filterOut(<L>, <S>) ;; $filter(<L>, <S>, <L>) ;; $filterOut(<L>, <S>, <L>) ;; makeList(<S>) ;; $makeList(<S>, <L>)",
	}
	numbers = grammar{"E": "<N>"}
	pairs   = grammar{"E": "p(<N>, <N>)"}

	tables = grammar{
		"Top": "<M> ;; <M> [<N>] ;; <M> [<N>] ;; $hasMapping(<M>, <N>)",
		"M":   "(<N> |-> <N>, <N> |-> <N>) ;; empty ;; (<M>, <M>) ;; insert(<N>, <N>, <M>) ;; insert(<N>, 0, <M>) ;; insert(<N>, <N>, (<M>, <M>))",
	}

	nestedLists = grammar{
		"Top": "<L> ;; <L> ;; head(<L>) ;; last(<L>) ;; size(<L>) ;; occurs(<I>, <L>) ;; $size(<P>, <N>) ;; $reverse(<P>, <P>)",
		"I":   "<N> ;; <N> ;; <L>",
		"P":   "<N> ;; <I> ;; <I> <I> <P>",
		"L":   "[<N> <N>] ;; [] ;; [<P>] ;; append(<L>, <L>) ;; tail([<P>]) ;; front([<P>]) ;; reverse(<L>)",
	}
	nestedSets = grammar{
		"Top": "<S> ;; <S> ;; | <S> | ;; <I> in <S> ;; <S> subset <S> ;; <S> psubset <S> ;; $card((<P>), <N>) ;; 2^ {<P>} ;; 2^ {} ;; " +
			"$augment({<S>, <S>}, <I>, <S>)",
		"I": "<N> ;; <N> ;; <S>",
		"P": "<N> ;; <I> ;; <I>, <I>, <P>",
		"S": "{<N>, <N>, <N>} ;; {} ;; {<P>} ;; insert(<I>, <S>) ;; delete(<I>, <S>) ;; union(<S>, <S>) ;; intersection(<S>, <S>) ;; " +
			"(<S> \\ <S>) ;; $diff((<P>), <S>, <S>) ;; $intersect((<P>), <S>, <S>)",
	}

	// The two simplifiers differ in their results, so only the meaning is compared.
	formulas = grammar{
		"Top": "satSolve(<F>) == false ;; satSolve(<F> /\\ <F> /\\ <F>) == false ;; tautCheck(<F> \\/ <F> \\/ <F>) == true",
		"F": "p ;; q ;; (~ p) ;; True ;; False ;; (~ <F>) ;; (O <F>) ;; (<> <F>) ;; ([] <F>) ;; ([] <> <F>) ;; (<F> /\\ <F>) ;; " +
			"(<F> \\/ <F>) ;; (<F> U <F>) ;; (<F> R <F>) ;; (<F> W <F>) ;; (<F> -> <F>)",
	}

	metaterms = grammar{
		"V": "'X:S ;; 'Y:S ;; 'a.b:S ;; 'Z:`[S`]",
		"C": "'a.S ;; 'b.S ;; 'a.b.S ;; 'f.S ;; 'c.`[S`] ;; 'x:y.List`{S`}",
		"T": "<C> ;; <V> ;; 'f[<T>] ;; 'f[<T>, <T>] ;; 'g[<T>, <T>, <T>]",
		"B": "('X:S <- <T>) ;; (none).Substitution ;; ('X:S <- <T> ; 'Y:S <- <T>)",
	}
	termOrder = grammar{"Top": "$lt(<T>, <T>) ;; $lt((<T>, <T>), (<T>, <T>)) ;; $lt(<T>, (<T>, <T>)) ;; $lt((<T>, <T>), <T>) ;; lt(<N>, <N>)"}
	accessors = grammar{
		"Top": "getName(<C>) ;; getType(<C>) ;; getName(<V>) ;; getType(<V>) ;; $applySubstitution(<T>, <B>) ;; " +
			"<OfModule>(<Module>) ;; <OfModule>(<Module>) ;; <OfModule>(<Module>) ;; <OfView>(upView('Nat)) ;; getName(upView('List)) ;; " +
			"<Result> ;; <Result> ;; <Result> ;; <Result> ;; <Result> ;; <Result>",
		"Module": "['NAT] ;; upModule('TRIV, false) ;; upModule('NAT-LIST, false) ;; " +
			"(fmod 'A{'X :: 'TRIV} is nil sorts 'S . none none none (eq <T> = <T> [none] .) endfm) ;; " +
			"(mod 'A is nil sorts 'S ; 'R . (subsort 'S < 'R .) none (mb <T> : 'S [none] .) none (rl <T> => <T> [none] .) endm) ;; " +
			"(th 'A is nil sorts 'S . none (op 'a : nil -> 'S [none] .) none none (rl <T> => <T> [none] .) endth) ;; " +
			"(smod 'A is nil sorts 'S . none none none none none (strat 's : nil @ 'S [none] .) (sd 's[[empty]] := idle [none] .) endsm)",
		"OfModule": "getName ;; getImports ;; getSorts ;; getSubsorts ;; getOps ;; getMbs ;; getEqs ;; getRls ;; getStrats ;; getSds",
		"OfView":   "getName ;; getFrom ;; getTo ;; getSortMappings ;; getOpMappings ;; getStratMappings",
		"Result": strings.Join([]string{
			each("{<T>, 'S}", "Term Type"), each("{<T>, 'S, <B>}", "Term Type Substitution"),
			each("{<T>, 'S, <B>, []}", "Term Type Substitution Context"),
			each("{<B>, 'f[[]]}", "Substitution Context VariableFamily"), each("{<B>, '#}", "Substitution Context VariableFamily"),
			each("{<B>, <B>, '%}", "LhsSubstitution RhsSubstitution VariableFamily"),
			each("{<T>, <B>, '#, <N>, true}", "Term Substitution VariableFamily Parent MoreVariantsInLayerFlag"),
			each("{<T>, 'S, (rl <T> => <T> [none] .)}", "Term Type Rule"),
			each("{<T>, 'S, [], 'l, <B>, <B>, '#}", "Term Type Context Label TermSubstitution RuleSubstitution VariableFamily"),
			each("{<T>, 'S, <B>, '#, <B>, '%}", "Term Type AccumulatedSubstitution StateVariableFamily Unifier UnifierVariableFamily"),
			each("{<T>, 'S, <B>, (nil).NarrowingTrace, <B>, '%}", "InitialTerm InitialType InitialSubstitution Trace Unifier UnifierVariableFamily"),
			each("{[], 'l, <B>, '#, <T>, 'S, <B>}", "Context Label Unifier UnifierVariableFamily Term Type AccumulatedSubstitution"),
		}, " ;; "),
	}
)

// each returns the alternatives that apply some accessors to a record.
func each(record, fields string) string {
	return "get" + strings.Join(strings.Fields(fields), "("+record+") ;; get") + "(" + record + ")"
}

// replacing returns a grammar in other words, given in pairs.
func replacing(g grammar, oldAndNew ...string) grammar {
	renamed := grammar{}
	for name, alternatives := range g {
		renamed[name] = strings.NewReplacer(oldAndNew...).Replace(alternatives)
	}
	return renamed
}

// The first components of these pairs have ties, so an unstable sort shows.
const pairModule = `fmod SELF-PAIR is
  protecting NAT .
  sort Pair .
  op p : Nat Nat -> Pair [ctor] .
  op key : Pair -> Nat .
  eq key(p(A:Nat, B:Nat)) = A:Nat quo 3 .
endfm
`

func orderView(theory, comparison, image string) string {
	return pairModule + "view SELF from " + theory + " to SELF-PAIR is\n  sort Elt to Pair .\n  op A:Elt " + comparison +
		" B:Elt to term key(A:Pair) " + image + " key(B:Pair) .\nendv\n"
}

func widthView(bits string) string {
	return "view SELF from BIT-WIDTH to RENAMED-INT is op $nrBits to term " + bits + " . endv\n"
}

var families = []family{
	{body: "protecting RAT .", rules: []grammar{digits, rationals}},
	{
		body:  "protecting RAT * (op _+_ to _plus_, op floor to down, sort Rat to Fraction) .",
		rules: []grammar{digits, replacing(rationals, " + ", " plus ", "floor", "down")},
	},
	{body: "protecting MACHINE-INT{32-BIT} .", rules: []grammar{words}},
	{body: "protecting MACHINE-INT{64-BIT} .", rules: []grammar{words}},
	{view: widthView("8"), body: "protecting MACHINE-INT{SELF} * (op _+_ to _plus_) .", rules: []grammar{replacing(words, " + ", " plus ")}},
	{view: widthView("128"), body: "protecting MACHINE-INT{SELF} .", rules: []grammar{words}},

	{body: "protecting SORTABLE-LIST-AND-SET{Nat<} .", rules: []grammar{digits, numbers, lists, sorting, sets, conversions}},
	{body: "protecting SORTABLE-LIST-AND-SET'{Nat<=} .", rules: []grammar{digits, numbers, lists, sorting, sets, conversions}},
	{view: orderView("STRICT-WEAK-ORDER", "<", ">"), body: "protecting WEAKLY-SORTABLE-LIST{SELF} .", rules: []grammar{digits, pairs, lists, sorting}},
	{view: orderView("TOTAL-PREORDER", "<=", "<="), body: "protecting WEAKLY-SORTABLE-LIST'{SELF} .", rules: []grammar{digits, pairs, lists, sorting}},
	{
		body:  "protecting LIST{Nat} * (op __ to _:_, op nil to end, op size to length) .",
		rules: []grammar{digits, numbers, replacing(lists, "> <", "> : <", "nil", "end", " size", " length")},
	},
	// Two instances lie in one kind, and share every operator but their constructors.
	{
		body: "protecting SET{Nat} .\n  protecting SET{Int} * (op _,_ to _;_, op empty to void, op insert to add, op delete to remove, " +
			"op union to join, op _\\_ to _minus_, op intersection to meet, op $diff to $minus, op $intersect to $meet) .",
		rules: []grammar{digits, {
			"Top": "| <S> | ;; | <J> | ;; <N> in <S> ;; -1 in <J> ;; <N> in <J> ;; <J> minus <J> ;; meet(<J>, <J>)",
			"S":   "(<N>, <N>, <N>) ;; (<S>, <S>)", "J": "(-2 ; -3 ; <N>) ;; (-1 ; -2 ; <N>) ;; (<J> ; <J>)",
		}},
	},
	// The user's equations give a meaning to a set that is not written out.
	{
		body: "protecting LIST-AND-SET{Nat} .\n  op evens : -> NeSet{Nat} .\n  eq N:Nat in evens = 2 divides N:Nat .",
		rules: []grammar{digits, numbers, lists, sets, {
			"Top": "<S> subset evens ;; <S> \\ evens ;; intersection(<S>, evens) ;; filter(<L>, evens) ;; filterOut(<L>, evens)",
		}},
	},
	{body: "protecting SET{Nat} .\n  eq 1, 2 = 2 .", rules: []grammar{digits, {"E": "1 ;; 2 ;; 3 ;; 4"}, {
		"Top": "<S> ;; | <S> | ;; <E> in <S>", "S": "(<E>, <E>) ;; insert(<E>, <S>) ;; delete(<E>, <S>) ;; (<S> \\ <S>)",
	}}},

	{body: "protecting MAP{Nat, Nat} .", rules: []grammar{digits, tables}},
	{body: "protecting MAP{Nat, Nat} * (op _|->_ to _:=_) .\n  eq undefined = 99 .", rules: []grammar{digits, replacing(tables, "|->", ":=")}},
	{
		body:  "protecting MAP{Nat, Nat} .\n  ceq M:Map{Nat,Nat} [N:Nat] = 100 + N:Nat if not $hasMapping(M:Map{Nat,Nat}, N:Nat) .",
		rules: []grammar{digits, tables},
	},
	{body: "protecting ARRAY{Nat, Nat0} .", rules: []grammar{digits, replacing(tables, "<N>, <N> |->", "<N> ; <N> |->", "<M>, <M>", "<M> ; <M>")}},
	{
		view: "view SELF from DEFAULT to NAT is sort Elt to Nat . op 0 to term 2 + 3 . endv\n", body: "protecting ARRAY{Nat, SELF} .",
		rules: []grammar{digits, replacing(tables, "<N>, <N> |->", "<N> ; <N> |->", "<M>, <M>", "<M> ; <M>")},
	},

	{body: "protecting LIST*{Nat} .", rules: []grammar{digits, nestedLists}},
	{
		body:  "protecting LIST*{Nat} * (op __ to _:_, op `[_`] to list, op `[`] to none, op head to first) .",
		rules: []grammar{digits, replacing(nestedLists, "> <", "> : <", "[]", "none", "[", "list(", "]", ")", "head", "first")},
	},
	{body: "protecting SET*{Nat} .", rules: []grammar{digits, nestedSets}},

	{body: "including SAT-SOLVER + LTL-SIMPLIFIER .\n  ops p q : -> Formula .", rules: []grammar{formulas}, direct: true},
	{body: "protecting TERM-ORDER{Nat} .", rules: []grammar{digits, metaterms, termOrder}, direct: true},
	{body: "protecting META-LEVEL .", rules: []grammar{digits, metaterms, accessors}, direct: true},
}
