// Rewires a large directed graph, replaces its vertices, and searches it breadth first.
package main

import (
	"fmt"
	"os"
	"strconv"
)

// A Vertex that was replaced is retired, and lives until the searches have cut every edge to it.
type Vertex struct {
	id, visit int
	retired   bool
	edges     *Edge
}

type Edge struct {
	target *Vertex
	weight int
	next   *Edge
}

type Waiting struct {
	vertex   *Vertex
	distance int
	next     *Waiting
}

const mostEdges, searchSize = 6, 12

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

// connect adds an edge in front, and drops the oldest if that makes too many.
func connect(from, to *Vertex) {
	edge := &Edge{to, draw(100), from.edges}
	from.edges = edge
	for count := 1; count < mostEdges; count++ {
		if edge = edge.next; edge == nil {
			return
		}
	}
	edge.next = nil
}

// search visits the nearest vertices, links the start to the last of them, and sums their distances.
func search(start *Vertex, visit int) int {
	head := &Waiting{vertex: start}
	tail, sum := head, 0
	start.visit = visit
	for count := 0; count < searchSize; count++ {
		link := &head.vertex.edges
		for edge := *link; edge != nil; edge = edge.next {
			target := edge.target
			if target.retired {
				*link = edge.next
				continue
			}
			link = &edge.next
			if target.visit != visit {
				target.visit = visit
				tail.next = &Waiting{vertex: target, distance: head.distance + edge.weight}
				tail = tail.next
			}
		}
		if head.next == nil {
			break
		}
		head = head.next
		sum += head.distance + head.vertex.id
	}
	connect(start, head.vertex)
	return sum
}

func main() {
	size, steps := arg(1), arg(2)
	vertices := make([]*Vertex, size)
	for index := range vertices {
		vertices[index] = &Vertex{id: index, visit: -1}
	}
	for _, vertex := range vertices {
		for count := 0; count < 3; count++ {
			connect(vertex, vertices[draw(size)])
		}
	}
	sum := 0
	for step := 0; step < steps; step++ {
		index := draw(size)
		vertex := vertices[index]
		if action := draw(32); action == 0 {
			sum = mix(sum, search(vertex, step))
		} else if action < 5 {
			vertex.retired, vertex.edges = true, nil
			vertices[index] = &Vertex{id: size + step, visit: -1}
		} else {
			// Most edges are short, as in a road map or a social network.
			reach := 64
			if action < 12 {
				reach = size
			}
			connect(vertex, vertices[(index+draw(reach))%size])
		}
	}
	fmt.Printf("checksum %d\n", sum)
}
