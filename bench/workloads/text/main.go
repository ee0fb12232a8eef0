// Parses a document of nested lists and writes it out again with every atom changed, in rounds.
package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"
)

type Value interface{ write(out *strings.Builder) }

type Number int
type Word string
type List []Value

type Parser struct {
	text string
	at   int
}

var seed = 42

// draw returns a pseudo-random number from 0 to n - 1.
func draw(n int) int {
	seed = (seed*25214903917 + 11) & 0xffffffffffff
	return (seed >> 17) % n
}

func mix(sum, x int) int {
	return (sum*31 + x) & 0xffffffff
}

func arg(i int) int {
	n, err := strconv.Atoi(os.Args[i])
	if err != nil {
		panic(err)
	}
	return n
}

func addNumber(out *strings.Builder, number int) {
	var digits [20]byte
	out.Write(strconv.AppendInt(digits[:0], int64(number), 10))
}

func invent(out *strings.Builder, depth int) {
	out.WriteByte('(')
	for items := 2 + draw(5); items > 0; items-- {
		if kind := draw(5); kind < 2 && depth > 0 {
			invent(out, depth-1)
		} else if kind%2 == 0 {
			for letters := 2 + draw(10); letters > 0; letters-- {
				out.WriteByte(byte('a' + draw(26)))
			}
		} else {
			addNumber(out, draw(1000000))
		}
		out.WriteByte(' ')
	}
	out.WriteByte(')')
}

// value parses the next value. Every item of a list has a space after it.
func (p *Parser) value() Value {
	start := p.at
	if p.text[start] == '(' {
		items := make(List, 0, 4)
		for p.at++; p.text[p.at] != ')'; p.at++ {
			items = append(items, p.value())
		}
		p.at++
		return items
	}
	if p.text[start] >= 'a' {
		for p.text[p.at] != ' ' {
			p.at++
		}
		return Word(p.text[start:p.at])
	}
	number := 0
	for ; p.text[p.at] != ' '; p.at++ {
		number = number*10 + int(p.text[p.at]-'0')
	}
	return Number(number)
}

func (number Number) write(out *strings.Builder) {
	addNumber(out, (int(number)*7+1)%1000000)
}

func (word Word) write(out *strings.Builder) {
	out.WriteString(string(word[1:]))
	out.WriteByte(word[0])
}

func (items List) write(out *strings.Builder) {
	out.WriteByte('(')
	for _, item := range items {
		item.write(out)
		out.WriteByte(' ')
	}
	out.WriteByte(')')
}

func main() {
	records, rounds := arg(1), arg(2)
	lines := make([]string, records)
	for index := range lines {
		var out strings.Builder
		invent(&out, 3)
		lines[index] = out.String()
	}
	sum := 0
	for round := 0; round < rounds; round++ {
		values := make([]Value, records)
		for index, line := range lines {
			parser := Parser{text: line}
			values[index] = parser.value()
		}
		for index, value := range values {
			var out strings.Builder
			value.write(&out)
			line := out.String()
			sum = mix(sum, len(line)+int(line[draw(len(line))]))
			lines[index] = line
		}
	}
	fmt.Printf("checksum %d\n", sum)
}
