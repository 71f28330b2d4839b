package lang

import (
	"slices"
	"strings"
)

var plusKeywords = strings.Fields("BEGIN END TEMPORARY MATRIX IF THEN ELSE WHILE DO GOTO RETURN")

// procedure reads the rest of a PROCEDURE or an EXPERIMENT, over as many lines as it takes.
func (p *parser) procedure(s *scanner, statement *Statement) bool {
	p.worldOnly = false
	tokens, last := p.procedureTokens(s)
	if last == nil || len(tokens) == 0 {
		p.unfinished = true
		p.problems.Errorf(statement.Pos, "this %s does not end", statement.Verb).Hint = "each BEGIN needs an END, and each statement a semicolon"
		return false
	}
	p.markKeys(tokens)
	rule := match(p, procedureGrammar(), tokens)
	if rule == nil {
		if name, named := tokens[0].value.(*Name); named { // so that its calls are not errors too
			p.brokenProcedures = append(p.brokenProcedures, name)
		}
		return false
	}
	b := builder{p, tokens}
	procedure := &Procedure{Name: b.name(rule.Name), Body: b.step(rule.Body)}
	for _, param := range rule.Params {
		procedure.Params = append(procedure.Params, b.name(param))
	}
	if lines := slices.Clone(p.file.Lines[s.number-1 : last.number]); !p.worldOnly {
		lines[len(lines)-1] = string(last.line[:last.at])
		lines[0] = string([]rune(lines[0])[statement.Pos.Column-1:])
		procedure.Text = strings.Join(lines, "\n")
	}
	statement.Procedure, statement.Comment = procedure, asComment(last.rest())
	return true
}

// procedureTokens reads to the end of a procedure, and returns the scanner as
// it stands there, or nil if the file ends first.
func (p *parser) procedureTokens(s *scanner) (tokens []token, last *scanner) {
	depth, ended := 0, 0 // ended is the number of tokens up to a possible end
	for {
		spaced := s.skipBlanks() || s.at == 0
		previous := token{}
		if len(tokens) > 0 {
			previous = tokens[len(tokens)-1]
		}
		between := previous.is(";") || previous.kind == keywordToken && (previous.text == "BEGIN" || previous.text == "THEN")
		isFirst := strings.TrimSpace(string(s.line[:min(s.at, 80)])) == ""
		switch {
		case s.sees("/*"):
			s = p.skipEnclosedComment(s)
			continue
		case s.atEnd() || s.sees("//") || between && (s.sees(";") || isFirst && s.sees("*")):
			if s.number == len(p.file.Lines) {
				p.next = s.number
				if last != nil {
					p.next = last.number
				}
				return tokens, last
			}
			s = p.scannerAt(s.number)
			continue
		}
		doubtful := len(p.doubtful)
		tokens = s.appendToken(tokens, spaced)
		t := &tokens[len(tokens)-1]
		if upper := strings.ToUpper(t.text); t.kind == nameToken && slices.Contains(plusKeywords, upper) {
			t.kind, t.text, t.value = keywordToken, upper, nil
		}
		isKeyword := func(word string) bool { return t.kind == keywordToken && t.text == word }
		switch {
		case last != nil && !isKeyword("ELSE") && (!t.is(";") || t.Line != previous.Line):
			p.next, p.doubtful = last.number, p.doubtful[:doubtful]
			return tokens[:ended], last
		case t.is(":") && previous.kind == nameToken:
			tokens[len(tokens)-2].kind = labelToken
		case isKeyword("BEGIN"):
			depth++
		case isKeyword("END"):
			depth--
		}
		last = nil
		if depth <= 0 && (isKeyword("END") || t.is(";") && !isHeading(tokens)) {
			here := *s
			last, ended = &here, len(tokens)
		}
	}
}

// isHeading reports whether the tokens are a name, its parameters and a semicolon.
func isHeading(tokens []token) bool {
	return slices.IndexFunc(tokens, func(t token) bool { return t.is(")") }) == len(tokens)-2
}

// skipEnclosedComment returns a scanner just past the */ of the comment that s
// is at. One that is never closed ends with its line.
func (p *parser) skipEnclosedComment(s *scanner) *scanner {
	after := *s
	for end := &after; !p.noCommentEnds; end = p.scannerAt(end.number) {
		for ; !end.atEnd(); end.at++ {
			if end.sees("*/") && (end.number > s.number || end.at > s.at+1) {
				end.at += 2
				return end
			}
		}
		if p.noCommentEnds = end.number == len(p.file.Lines); p.noCommentEnds {
			break
		}
	}
	after.at = len(after.line)
	return &after
}

func (b builder) name(rule *nameRule) *Name { return b.tokens[rule.Token.Pos.Offset].value.(*Name) }

func (b builder) step(rule *stepRule) Step {
	if rule == nil {
		return nil
	}
	pos := b.tokens[rule.Pos.Offset].Pos
	switch {
	case rule.Begin:
		compound := &Compound{Pos: pos}
		for _, inner := range rule.Steps {
			compound.Steps = append(compound.Steps, b.step(inner))
		}
		return compound
	case rule.Locals != nil:
		temporary := &Temporary{Pos: pos}
		for _, local := range rule.Locals {
			temporary.Locals = append(temporary.Locals, Local{b.name(local.Name), b.exprs(local.Dims)})
		}
		return temporary
	case rule.If != nil:
		return &If{pos, b.expr(rule.If), b.step(rule.Then), b.step(rule.Else)}
	case rule.While != nil:
		return &While{pos, b.expr(rule.While), b.step(rule.Body)}
	case rule.Goto != nil:
		return &Goto{pos, b.name(rule.Goto)}
	case rule.Return && rule.Result != nil:
		return &Return{pos, b.expr(rule.Result)}
	case rule.Return:
		return &Return{Pos: pos}
	case rule.Target == nil:
		return &Labeled{pos, b.name(&nameRule{rule.Label}), b.step(rule.Labeled)}
	}
	target := b.expr(&expressionRule{First: rule.Target})
	if rule.Value != nil {
		return &Assign{pos, target, b.expr(rule.Value)}
	}
	if call, isCall := target.(*Call); isCall {
		return &Invoke{pos, call}
	}
	b.problems.Errorf(pos, "this statement does nothing: it is neither an assignment nor a call")
	return &Compound{Pos: pos}
}
