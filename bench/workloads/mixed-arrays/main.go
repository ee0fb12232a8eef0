// Replaces, cuts and extends arrays of one word to two megabytes, in rows that change width.
package main

import (
	"fmt"
	"os"
	"strconv"
)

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

// drawSize makes each class of sizes four times as large as the one before, and a third as likely.
func drawSize() int {
	most := 4
	for most < 262144 && draw(3) == 0 {
		most *= 4
	}
	return 1 + draw(most)
}

func fresh() []int {
	array := make([]int, drawSize())
	value := draw(1000)
	for i := range array {
		array[i] = value
	}
	return array
}

// resize returns a copy that is cut short, or extended with a ramp.
func resize(old []int, size int) []int {
	array := make([]int, size)
	for i := copy(array, old); i < size; i++ {
		array[i] = i
	}
	return array
}

// reshape returns a row of another width that shares what it can with the old one.
func reshape(old [][]int) [][]int {
	row := make([][]int, 1+draw(64))
	for i := copy(row, old); i < len(row); i++ {
		row[i] = fresh()
	}
	return row
}

func main() {
	height, steps := arg(1), arg(2)
	rows := make([][][]int, height)
	for index := range rows {
		rows[index] = reshape(nil)
	}
	sum := 0
	for step := 0; step < steps; step++ {
		index := draw(height)
		row := rows[index]
		column := draw(len(row))
		old := row[column]
		sum = mix(sum, len(old)+old[draw(len(old))])
		if action := draw(16); action == 0 {
			rows[index] = reshape(row)
		} else if action < 8 {
			row[column] = resize(old, drawSize())
		} else {
			row[column] = fresh()
		}
	}
	fmt.Printf("checksum %d\n", sum)
}
