(* Replaces, cuts and extends arrays of one word to two megabytes, in rows that change width. *)

let seed = ref 42

(* A pseudo-random number from 0 to n - 1. *)
let draw n =
  seed := ((!seed * 25214903917) + 11) land 0xffffffffffff;
  (!seed lsr 17) mod n

let mix sum x = ((sum * 31) + x) land 0xffffffff

(* Each class of sizes is four times as large as the one before, and a third as likely. *)
let rec draw_below most = if most < 262144 && draw 3 = 0 then draw_below (most * 4) else 1 + draw most
let draw_size () = draw_below 4

let fresh () =
  let size = draw_size () in
  Array.make size (draw 1000)

(* A copy that is cut short, or extended with a ramp. [Array.blit] would not know that these are
   ints, and would take the write barrier for each. *)
let resize (old : int array) size =
  let length = Array.length old and array = Array.make size 0 in
  for i = 0 to size - 1 do array.(i) <- (if i < length then old.(i) else i) done;
  array

(* A row of another width that shares what it can with the old one. *)
let reshape old = Array.init (1 + draw 64) (fun i -> if i < Array.length old then old.(i) else fresh ())

let () =
  let height = int_of_string Sys.argv.(1) and steps = int_of_string Sys.argv.(2) in
  let rows = Array.init height (fun _ -> reshape [||]) in
  let sum = ref 0 in
  for _ = 1 to steps do
    let index = draw height in
    let row = rows.(index) in
    let column = draw (Array.length row) in
    let old = row.(column) in
    sum := mix !sum (Array.length old + old.(draw (Array.length old)));
    let action = draw 16 in
    if action = 0 then rows.(index) <- reshape row
    else if action < 8 then row.(column) <- resize old (draw_size ())
    else row.(column) <- fresh ()
  done;
  Printf.printf "checksum %d\n" !sum
