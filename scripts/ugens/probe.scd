// Calls each unit generator's constructors with marked inputs, and posts what came of it as JSON.
var counts = [\numChannels, \numChans, \numcoeff];
var json = { |x|
	case
	{ x.isNil } { "null" }
	{ x.isString or: { x.isKindOf(Symbol) } } { x.asString.quote }
	{ x.isKindOf(Dictionary) } {
		"{" ++ x.keys.asArray.collect { |k| json.(k) ++ ":" ++ json.(x[k]) }.join(",") ++ "}"
	}
	{ x.isArray } { "[" ++ x.as(Array).collect(json).join(",") ++ "]" }
	{ x == inf } { "Infinity" }
	{ x.isFloat } { x.asStringPrec(17) }
	{ x.isNumber or: { x.isKindOf(Boolean) } } { x.asString }
	{ "\"?\"" }
};
var mark = { |rate| if(rate == \audio) { WhiteNoise.ar } { WhiteNoise.kr } };

// `change` may replace the argument at `index`.
var call = { |class, selector, names, index, change|
	var rate = if(selector == \ar) { \audio } { \control };
	var def = SynthDef.prNew("probe"), args, before, result, made, unit, source;
	def.initBuild;
	args = names.collect { |name| if(counts.includes(name)) { 7 } { mark.(rate) } };
	index !? { args[index] = change.value(rate) };
	before = def.children.size;
	result = class.performList(selector, args);
	made = def.children.drop(before);
	unit = made.first;
	source = { |input|
		var found = args.detectIndex { |one| one.asArray.any(_ === input) };
		if(found.notNil) { names[found] } { input }
	};
	(
		made: made.collect { |one| one.class.name },
		unitRate: unit.rate,
		inputs: unit.inputs.asArray.collect(source),
		outputs: unit.numOutputs,
		gives: if(result.isNumber or: { result.isNil }) { \nothing } {
			if(args.any(_ === result)) { source.(result) } { \outputs }
		},
		accepted: unit.checkInputs.isNil,
		unipolar: unit.signalRange == \unipolar
	)
};
// In a Routine of its own, as a caught error can leave things behind on the stack.
var attempt = { |...args| Routine { var found; try { found = call.(*args) }; found.yield }.next };
var isStock = { |class| class.filenameSymbol.asString.dirname.endsWith("Audio") };

UGen.allSubclasses.select(isStock).reject(_ == OutputProxy).do { |class|
	[\ar, \kr, \ir, \new].do { |selector|
		var method = class.class.findRespondingMethodFor(selector), names, each;
		if(method.notNil and: { method.ownerClass.name != \Meta_Object }) {
			names = method.argNames.as(Array).drop(1);
			each = { |change| names.collect { |name, i| attempt.(class, selector, names, i, change) } };
			("=>" ++ json.((
				name: class.name,
				ancestors: class.superclasses.collect(_.name),
				selector: selector,
				names: names,
				defaults: method.prototypeFrame.asArray.drop(1).keep(names.size),
				plain: attempt.(class, selector, names),
				withPair: each.({ |rate| [mark.(rate), mark.(rate)] }),
				withOtherRate: each.({ |rate| mark.(if(rate == \audio) { \control } { \audio }) }),
				withNumber: each.(3),
				withNil: each.(nil),
				pure: class.findRespondingMethodFor(\optimizeGraph).ownerClass.name.asString.beginsWith("Pure")
			))).postln
		}
	}
};
