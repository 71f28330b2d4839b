package slam

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/ramgps/ramgps/lang"
)

// A stock is a resource or a gate. Both are storages: a gate is one of which
// AWAIT asks no units, and that is unavailable while it is closed.
type stock struct {
	number      int
	title       string // as declared
	name        string
	card        *card
	capacity    lang.Expr
	units       int   // its capacity, if that is a number
	files       []int // in the order in which they are polled
	closed      bool
	preemptible bool
}

type stocks struct {
	kind     string
	byName   map[string]*stock
	byNumber map[int]*stock
}

// A stockRef is a use of a stock. Only the run knows which, if known is nil.
type stockRef struct {
	known   *stock
	storage lang.Expr
	of      *stocks
}

// newStock reads "[number,] name" from the start of a declaration, and returns the fields after it.
func (t *translator) newStock(all *stocks, group fields) (s *stock, inside field, rest fields) {
	s = &stock{number: len(all.byNumber) + 1, card: t.card, capacity: one()}
	if n, err := strconv.Atoi(group[0].word()); err == nil && len(group) > 1 && n > 0 {
		s.number, group = n, group[1:]
	}
	name, inside, after := group[0].call()
	t.noMore(fields{after}, 0)
	switch {
	case name.empty():
		t.errorf(name, "the %s needs a name", all.kind).Hint = "the form is " + forms[t.card.keyword].usage
	case t.resources.byName[name.word()] != nil || t.gates.byName[name.word()] != nil:
		t.errorf(name, "%s is declared twice", name.phrase())
	case all.byNumber[s.number] != nil:
		t.errorf(name, "%s %d is already %s", all.kind, s.number, all.byNumber[s.number].title)
	}
	if all.byName == nil {
		all.byName, all.byNumber = map[string]*stock{}, map[int]*stock{}
	}
	s.title, s.name = name.phrase(), t.names.entity(identifier(name.phrase()))
	all.byName[name.word()], all.byNumber[s.number] = s, s
	return s, inside, append(slices.Clone(group[1:]), group[len(group)-1].end())
}

func (t *translator) readFiles(s *stock, parts []field) {
	for _, f := range parts {
		s.files = append(s.files, t.whole(f, "the number of a file", 1))
	}
}

func (t *translator) declareResources(c *card) {
	for _, group := range c.groups() {
		s, capacity, rest := t.newStock(&t.resources, group)
		if s.capacity = t.amount(capacity, "the capacity", 0, one()); t.reads(s.capacity, "P") {
			t.errorf(capacity, "the capacity cannot be an attribute")
		}
		if units, known := literal(s.capacity); known {
			s.units = int(units)
		}
		t.readFiles(s, rest.given(0))
	}
}

func (t *translator) declareGates(c *card) {
	for _, group := range c.groups() {
		s, inside, rest := t.newStock(&t.gates, group)
		t.noMore(fields{inside}, 0)
		if _, err := strconv.Atoi(rest[0].word()); err != nil {
			s.closed, rest = t.choice(rest[0], "OPEN", "CLOSE") == "CLOSE", rest[1:]
		}
		t.readFiles(s, rest.given(0))
	}
}

// stockIn reads a field that names or numbers a resource or a gate.
func (t *translator) stockIn(f field, all *stocks) stockRef {
	if s := all.byName[f.word()]; s != nil {
		return stockRef{s, word(s.name), all}
	}
	parsed := t.parse(f)
	if parsed == nil {
		return stockRef{storage: one(), of: all}
	}
	return scope{t, f}.stock(parsed, all)
}

func (s scope) stock(f *formula, all *stocks) stockRef {
	first := f.First.Left.First.First.Base
	name := f.lone().name()
	found := all.byName[name]
	switch {
	case found != nil:
		return stockRef{found, word(found.name), all}
	case name != "" && first.Args == nil && s.aliases[name] == nil && variables[name] == "":
		d := s.fail(first, "no %s %s is declared", all.kind, first.Word)
		if d.Hint = lang.Suggest(name, slices.Collect(maps.Keys(all.byName))); d.Hint == "" {
			d.Hint = "declare it with " + map[string]string{"resource": forms["RESOURCE"].usage, "gate": forms["GATE"].usage}[all.kind]
		}
		return stockRef{storage: one(), of: all}
	}
	before := len(s.problems)
	which := s.formula(f)
	v, known := s.fixed(which)
	if found = all.byNumber[int(v)]; known && found != nil {
		return stockRef{found, word(found.name), all}
	}
	if known && len(s.problems) == before {
		s.fail(first, "no %s has the number %s", all.kind, show(v))
	}
	numbers := slices.Sorted(maps.Keys(all.byNumber))
	wish := map[string]string{"resource": "ResourceNumbered", "gate": "GateNumbered"}[all.kind]
	return stockRef{storage: s.lookUp(wish, all.kind, which, numbers, func(n int) lang.Expr { return word(all.byNumber[n].name) }), of: all}
}

// candidates returns the stocks that the reference may mean at a node with that file, which may be nil.
func (r stockRef) candidates(f *file) []*stock {
	if r.known != nil {
		return []*stock{r.known}
	}
	all := inOrder(r.of.byNumber)
	if listing := slices.DeleteFunc(slices.Clone(all), func(s *stock) bool { return f == nil || !slices.Contains(s.files, f.number) }); len(listing) > 0 {
		return listing
	}
	return all
}

func (r stockRef) mayBePreempted() bool {
	return slices.ContainsFunc(r.candidates(nil), func(s *stock) bool { return s.preemptible })
}

func (t *translator) linkAwait(n *node) {
	numbered, capacity := n.inside.cut('/')
	var indexed bool
	n.index, indexed = t.readIndex(numbered)
	number, _ := strconv.Atoi(numbered.word())
	if n.index != nil {
		number = n.index.first
	}
	n.stock = t.awaited(n, number)
	n.capacity = t.amount(capacity, "the capacity", 0, nil)
	if full, _ := n.awaitEnding(); !full.empty() {
		t.linkFull(n, full)
	}
	switch {
	case n.index != nil:
		for ; number <= n.index.last; number++ {
			variant := *n
			variant.index, variant.unguarded = nil, true
			n.variants = append(n.variants, &variant)
			t.useStockFile(&variant, number)
		}
	case indexed:
		t.useFile(n, 0)
	default:
		t.useStockFile(n, t.fileNumber(n, numbered, n.stock.firstFile()))
	}
}

// awaited reads what an AWAIT waits for. A number means a gate if only gates list the node's file.
func (t *translator) awaited(n *node, file int) stockRef {
	which, units := n.fields.at(0).cut('/')
	lists := func(all stocks) bool {
		return slices.ContainsFunc(inOrder(all.byNumber), func(s *stock) bool { return slices.Contains(s.files, file) })
	}
	if t.gates.byName[which.word()] == nil && (t.resources.byName[which.word()] != nil || !lists(t.gates) || lists(t.resources)) {
		return t.stockIn(which, &t.resources)
	}
	t.noMore(fields{units}, 0)
	return t.stockIn(which, &t.gates)
}

// firstFile returns the file of a node that names none, or 0.
func (r stockRef) firstFile() int {
	if r.known == nil || len(r.known.files) == 0 {
		return 0
	}
	return r.known.files[0]
}

// awaitEnding returns the last two fields of an AWAIT. Early decks have no field for a full file.
func (n *node) awaitEnding() (full, limit field) {
	if _, err := strconv.Atoi(n.fields.at(1).word()); err == nil && n.fields.at(2).empty() {
		return n.fields.at(2), n.fields.at(1)
	}
	return n.fields.at(1), n.fields.at(2)
}

func (t *translator) useStockFile(n *node, number int) {
	t.useFile(n, number)
	if s := n.stock.known; s != nil && number > 0 && !slices.Contains(s.files, number) {
		t.warnf(n.inside, "the declaration of %s on line %d does not list file %d, so that file is polled last", s.title, s.card.head.pos().Line, number)
		s.files = append(s.files, number)
	}
}

func (t *translator) unitsOf(n *node) lang.Expr {
	if n.stock.of == &t.gates {
		return zero()
	}
	_, units := n.fields.at(0).cut('/')
	return t.amount(units, "the number of units", 0, one())
}

// isGranted returns the condition that an entity passes an AWAIT without waiting.
func (t *translator) isGranted(n *node) lang.Expr {
	before := t.card
	defer func() { t.card = before }()
	if t.card = n.card; n.stock.of == &t.gates {
		return positive(sna("SV", n.stock.storage))
	}
	units := t.unitsOf(n)
	if isRandom(units) && !t.reads(units, "V") {
		t.errorf(n.fields.at(0), "an AWAIT with a capacity cannot draw its units at random").Hint = "ASSIGN them to an attribute first"
	}
	return binary(sna("R", n.stock.storage), lang.GreaterEqual, units)
}

func (t *translator) await(n *node) {
	t.eachVariant(n, func(n *node) {
		t.admit(n)
		storage := n.stock.storage
		if n.stock.mayBePreempted() {
			storage = t.settled(n.stock)
		}
		t.ranked(n.file.rankings, func(order lang.Expr) { t.write("AWAIT", storage, t.unitsOf(n), word(n.file.name), order) })
		if n.stock.mayBePreempted() {
			t.hold(storage, n.file)
		}
	})
	_, limit := n.awaitEnding()
	t.leave(n, limit)
}

func (t *translator) free(n *node) {
	storage := n.stock.storage
	if n.stock.mayBePreempted() {
		storage = t.settled(n.stock)
		t.write("SAVEVALUE", storage, zero())
	}
	if units := t.unitsOf(n); is(units, 1) {
		t.write("LEAVE", storage)
	} else {
		t.write("LEAVE", storage, units)
	}
	t.leave(n, n.fields.at(1))
}

func (t *translator) alter(n *node) {
	_, f := n.fields.at(0).cut('/')
	change, verb := t.valueOr(f, one()), "CAPACITY+"
	if v, known := literal(change); known && v != float64(int(v)) {
		t.errorf(f, "the change must be a whole number, not %s", f.phrase())
	}
	if u, negative := change.(*lang.Unary); negative {
		change, verb = u.X, "CAPACITY-"
	}
	if !isLiteral(change) {
		change = call("Int", change)
	}
	storage := n.stock.storage
	if n.stock.known == nil {
		storage = t.settled(n.stock)
	}
	t.write(verb, storage, change)
	t.leave(n, n.fields.at(1))
}

func (t *translator) switchGate(n *node) {
	t.write(map[string]string{"OPEN": "SAVAIL", "CLOSE": "SUNAVAIL"}[n.keyword], t.stockIn(n.fields.at(0), &t.gates).storage)
	t.leave(n, n.fields.at(1))
}

func (t *translator) allStocks() []*stock {
	return append(inOrder(t.resources.byNumber), inOrder(t.gates.byNumber)...)
}

// writeStocks defines the resources and gates.
func (t *translator) writeStocks() {
	for _, c := range t.cards {
		if forms[c.keyword].role != declaration {
			continue
		}
		t.echo(c)
		for _, s := range c.declared(t.allStocks()) {
			if isLiteral(s.capacity) && c.keyword == "RESOURCE" {
				s.capacity = word(t.setting(s.name+"_UNITS", s.capacity, s.name, strings.ToUpper(strings.ReplaceAll(s.title, " ", ""))))
			}
			t.plan.pools = append(t.plan.pools, t.define(s.name, "STORAGE", s.capacity))
			order := []lang.Expr{word(s.name)}
			for _, number := range s.files {
				if f := t.files[number]; f != nil {
					order = append(order, word(f.name))
				}
			}
			if len(order) > 2 {
				t.write("POLL", order...)
			}
		}
	}
}

func (c *card) declared(all []*stock) []*stock {
	return slices.DeleteFunc(all, func(s *stock) bool { return s.card != c })
}

func (t *translator) closeGates() {
	closed := slices.DeleteFunc(inOrder(t.gates.byNumber), func(s *stock) bool { return !s.closed })
	if len(closed) == 0 {
		return
	}
	t.card = closed[0].card
	t.comment("; The gates that begin closed.")
	t.write("GENERATE", nil, nil, zero(), one(), integer(mostEager))
	for _, s := range closed {
		t.write("SUNAVAIL", word(s.name))
	}
	t.write("TERMINATE")
}
