package ide

// What completion offers for each keyword. A placeholder is in «».

var closers = map[string]string{
	"fmod": "endfm", "mod": "endm", "smod": "endsm", "omod": "endom", "obj": "endo",
	"fth": "endfth", "th": "endth", "sth": "endsth", "oth": "endoth", "view": "endv",
}

var topTemplates = []string{
	"fmod «NAME» is\n\t«»\nendfm",
	"mod «NAME» is\n\t«»\nendm",
	"smod «NAME» is\n\t«»\nendsm",
	"omod «NAME» is\n\t«»\nendom",
	"view «Name» from «TRIV» to «MODULE» is\n\t«»\nendv",
	"fth «NAME» is\n\t«»\nendfth",
	"th «NAME» is\n\t«»\nendth",
	"sth «NAME» is\n\t«»\nendsth",
	"oth «NAME» is\n\t«»\nendoth",
	"reduce «term» .",
	"rewrite «term» .",
	"frewrite «term» .",
	"search «term» =>* «pattern» .",
	"srewrite «term» using «strategy» .",
	"dsrewrite «term» using «strategy» .",
	"match «pattern» <=? «term» .",
	"parse «term» .",
	"select «MODULE» .",
	"show", "set", "load", "sload", "eof",
}

// bodyTemplates go with the keywords of the modules that may hold them.
var bodyTemplates = []struct {
	within    string
	templates []string
}{
	{"fmod mod smod omod fth th sth oth obj", []string{
		"eq «left» = «right» .",
		"ceq «left» = «right» if «condition» .",
		"op «name» : «Arguments» -> «Sort» .",
		"ops «names» : «Arguments» -> «Sort» .",
		"var «X» : «Sort» .",
		"vars «X Y» : «Sort» .",
		"sort «Sort» .",
		"sorts «Sorts» .",
		"subsort «Sort» < «Supersort» .",
		"subsorts «Sorts» < «Supersort» .",
		"protecting «MODULE» .",
		"extending «MODULE» .",
		"including «MODULE» .",
		"mb «term» : «Sort» .",
		"cmb «term» : «Sort» if «condition» .",
	}},
	{"mod smod omod th sth oth", []string{
		"rl [«label»] : «left» => «right» .",
		"crl [«label»] : «left» => «right» if «condition» .",
	}},
	{"smod sth", []string{
		"strat «name» @ «Sort» .",
		"strats «names» @ «Sort» .",
		"sd «name» := «strategy» .",
		"csd «name» := «strategy» if «condition» .",
	}},
	{"omod oth", []string{
		"class «Class» | «attribute» : «Sort» .",
		"subclass «Class» < «Superclass» .",
		"msg «name» : «Oid» -> Msg .",
		"msgs «names» : «Oid» -> Msg .",
	}},
	{"view", []string{
		"sort «Elt» to «Sort» .",
		"op «name» to «name» .",
		"var «X» : «Sort» .",
		"strat «name» to «name» .",
		"class «Class» to «Class» .",
		"attr «name» to «name» .",
		"msg «name» to «name» .",
	}},
}

var renamingTemplates = []string{
	"sort «Sort» to «Sort»", "op «name» to «name»", "label «name» to «name»", "strat «name» to «name»",
}

var operatorAttributeTemplates = []string{
	"ctor", "assoc", "comm", "id: «term»", "left id: «term»", "right id: «term»", "idem", "iter", "memo", "ditto",
	"prec «40»", "gather («e E»)", "frozen", "strat («1 0»)", "format («d d»)", "metadata \"«text»\"", "poly («1»)",
	"config", "obj", "msg",
}

var statementAttributeTemplates = []string{
	"owise", "nonexec", "label «name»", "metadata \"«text»\"", "print \"«text»\"", "variant", "narrowing",
}

var strategyTemplates = []string{
	"idle", "fail", "all", "top(«rule»)", "one(«strategy»)", "not(«strategy»)", "test(«strategy»)", "try(«strategy»)",
	"match «pattern»", "xmatch «pattern»", "amatch «pattern»",
	"matchrew «pattern» by «X» using «strategy»",
	"xmatchrew «pattern» by «X» using «strategy»",
	"amatchrew «pattern» by «X» using «strategy»",
	"choice(«weight» : «strategy», «weight» : «strategy»)",
	"sample «X» := uniform(«low», «high») in «strategy»",
}

var annotationTemplates = []string{"@check «initial» |= «formula»", "@refute «initial» |= «formula»", "@test «term» = «value»", "@ignore «code»"}
