package formula

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"

	"github.com/hedgelab/hedgelab/internal/base/safetext"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// MaxLength is the most characters in a formula. It bounds the time and the memory for a path too.
const MaxLength = 2000

// Compile checks a formula. An error is one or two lines, and says where the fault is.
func Compile(text string) (Formula, error) {
	switch length := utf8.RuneCountInString(text); {
	case length > MaxLength:
		return Formula{}, fmt.Errorf("the formula has %d characters, and the limit is %d", length, MaxLength)
	case strings.TrimSpace(text) == "":
		return Formula{}, errors.New("the formula is empty")
	}
	c := &compiler{program: &program{variables: map[string]int{}}, text: []rune(text), done: map[ast.Node]value{}, spread: map[int]int{}}
	// To the parser this starts a comment, which would drop the divisor in silence.
	if before, _, found := strings.Cut(text, "//"); found {
		c.fail(utf8.RuneCountInString(before), "there is no operator //", "write floor(a / b), or a comment as /* … */")
		return Formula{}, c.err
	}
	tree, err := parser.Parse(text)
	if located, ok := errors.AsType[*file.Error](err); ok {
		c.fail(located.From, strings.Replace(safetext.Terminal(located.Message), "token EOF", "end", 1), "")
		return Formula{}, c.err
	} else if err != nil {
		return Formula{}, err
	}
	if c.result = c.perPath(c.compile(tree.Node)); c.err != nil {
		return Formula{}, c.err
	}
	return Formula{program: c.program}, nil
}

// value is the result of a step. Every number is a float, and a condition is 1 or 0.
type value struct {
	at        int
	condition bool
}

// compiler turns a tree into steps. Its first error stays.
type compiler struct {
	*program
	text   []rune
	bound  []binding          // by let, innermost last
	done   map[ast.Node]value // a < b < c has b in the tree twice
	spread map[int]int        // for a shared step, the one that copies it to every path
	err    error
}

type binding struct {
	name string
	value
}

func (c *compiler) fail(at int, what, advice string) value {
	const shown = 24
	at = max(0, min(at, len(c.text)))
	if advice != "" {
		advice = ":\n" + advice
	}
	if c.err == nil {
		c.err = fmt.Errorf("%s at character %d (%q)%s", what, at+1, string(c.text[max(0, min(at, len(c.text)-1)):min(at+shown, len(c.text))]), advice)
	}
	return c.constant(0)
}

func (c *compiler) add(s step) value {
	c.steps = append(c.steps, s)
	return value{at: len(c.steps) - 1}
}

func (c *compiler) constant(x float64) value {
	return c.add(step{true, func(dst []float64, _ *frame) { dst[0] = x }})
}

func (c *compiler) perPath(v value) int {
	if !c.steps[v.at].shared {
		return v.at
	}
	if _, ok := c.spread[v.at]; !ok {
		c.spread[v.at] = c.add(step{run: func(dst []float64, in *frame) { kernel.Fill(dst, in.values[v.at][0]) }}).at
	}
	return c.spread[v.at]
}

func (c *compiler) apply(op operation, arguments ...value) value {
	shared := !slices.ContainsFunc(arguments, func(v value) bool { return !c.steps[v.at].shared })
	var at [3]int
	for i, v := range arguments {
		if at[i] = v.at; !shared {
			at[i] = c.perPath(v)
		}
	}
	return c.add(step{shared, func(dst []float64, in *frame) { op(dst, in.values[at[0]], in.values[at[1]], in.values[at[2]]) }})
}

func asCondition(v value) value { return value{v.at, true} }

func (c *compiler) compile(n ast.Node) value {
	v, ok := c.done[n]
	if !ok {
		v = c.translate(n)
		c.done[n] = v
	}
	return v
}

func (c *compiler) translate(node ast.Node) value {
	switch n := node.(type) {
	case *ast.IntegerNode:
		return c.constant(float64(n.Value))
	case *ast.FloatNode:
		return c.constant(n.Value)
	case *ast.BoolNode:
		return asCondition(c.constant(number(n.Value)))
	case *ast.IdentifierNode:
		return c.name(n)
	case *ast.UnaryNode:
		return c.unary(n)
	case *ast.BinaryNode:
		return c.binary(n)
	case *ast.ConditionalNode:
		test, yes, no := c.condition(n.Cond), c.compile(n.Exp1), c.compile(n.Exp2)
		return value{c.apply(choose, test, yes, no).at, yes.condition && no.condition}
	case *ast.VariableDeclaratorNode:
		c.bound = append(c.bound, binding{n.Name, c.compile(n.Value)})
		defer func() { c.bound = c.bound[:len(c.bound)-1] }()
		return c.compile(n.Expr)
	case *ast.BuiltinNode:
		return c.call(n, n.Name, n.Arguments)
	case *ast.CallNode:
		if callee, ok := n.Callee.(*ast.IdentifierNode); ok {
			return c.call(callee, callee.Value, n.Arguments)
		}
	}
	return c.fail(node.Location().From, "this is not allowed", "a formula has numbers, conditions and functions, but no text, lists or fields")
}

// condition refuses a number, since "not spot > strike" is parsed as "(not spot) > strike".
func (c *compiler) condition(n ast.Node) value {
	v := c.compile(n)
	if !v.condition {
		c.fail(n.Location().From, "a condition is needed", "write a comparison, in brackets after not")
	}
	return v
}

func (c *compiler) unary(n *ast.UnaryNode) value {
	switch n.Operator {
	case "+":
		return value{at: c.compile(n.Node).at}
	case "-":
		return c.apply(arithmetic("*"), c.compile(n.Node), c.constant(-1))
	}
	return asCondition(c.apply(arithmetic("-"), c.constant(1), c.condition(n.Node)))
}

func (c *compiler) binary(n *ast.BinaryNode) value {
	if op := arithmetic(n.Operator); op != nil {
		return c.apply(op, c.compile(n.Left), c.compile(n.Right))
	}
	if op := comparison(n.Operator); op != nil {
		return asCondition(c.apply(op, c.compile(n.Left), c.compile(n.Right)))
	}
	if op := logic(n.Operator); op != nil {
		return asCondition(c.apply(op, c.condition(n.Left), c.condition(n.Right)))
	}
	return c.fail(n.Location().From, fmt.Sprintf("the operator %s is not allowed", n.Operator), "")
}

func (c *compiler) name(n *ast.IdentifierNode) value {
	for _, b := range slices.Backward(c.bound) {
		if b.name == n.Value {
			return b.value
		}
	}
	i := slices.IndexFunc(variables, func(v variable) bool { return strings.EqualFold(v.name, n.Value) })
	if i < 0 {
		return c.fail(n.Location().From, fmt.Sprintf("unknown name %q", n.Value), advise(Variables()))
	}
	v := variables[i]
	if _, ok := c.variables[v.name]; !ok {
		c.variables[v.name] = c.add(v.step).at
	}
	return value{c.variables[v.name], v.condition}
}

func (c *compiler) call(n ast.Node, name string, nodes []ast.Node) value {
	i := slices.IndexFunc(functions, func(f function) bool { return strings.EqualFold(f.name, name) })
	if i < 0 {
		return c.fail(n.Location().From, fmt.Sprintf("unknown function %q", name), advise(Functions()))
	}
	f := functions[i]
	var arguments []value
	for _, node := range nodes {
		arguments = append(arguments, c.compile(node))
	}
	switch {
	case f.arguments == 0 && len(nodes) >= 2:
		result := arguments[0]
		for _, next := range arguments[1:] {
			result = c.apply(f.operation, result, next)
		}
		return result
	case f.arguments > 0 && len(nodes) == f.arguments:
		return c.apply(f.operation, arguments...)
	}
	takes := [...]string{"two or more arguments", "one argument", "two arguments", "three arguments"}[f.arguments]
	return c.fail(n.Location().From, fmt.Sprintf("%s takes %s, not %d,", f.name, takes, len(nodes)), "")
}

func advise(known []Name) string {
	var all []string
	for _, k := range known {
		all = append(all, k.Name)
	}
	return "choose from " + strings.Join(all, ", ")
}
