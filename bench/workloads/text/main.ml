(* Parses a document of nested lists and writes it out again with every atom changed, in rounds. *)

type value = Number of int | Word of string | List of value list
type parser = { text : string; mutable at : int }

let seed = ref 42

(* A pseudo-random number from 0 to n - 1. *)
let draw n =
  seed := ((!seed * 25214903917) + 11) land 0xffffffffffff;
  (!seed lsr 17) mod n

let mix sum x = ((sum * 31) + x) land 0xffffffff

(* [string_of_int] would go through C's printf. *)
let rec add_number out number =
  if number >= 10 then add_number out (number / 10);
  Buffer.add_uint8 out (Char.code '0' + (number mod 10))

let rec invent out depth =
  Buffer.add_char out '(';
  for _ = 1 to 2 + draw 5 do
    let kind = draw 5 in
    if kind < 2 && depth > 0 then invent out (depth - 1)
    else if kind mod 2 = 0 then
      for _ = 1 to 2 + draw 10 do Buffer.add_uint8 out (Char.code 'a' + draw 26) done
    else add_number out (draw 1000000);
    Buffer.add_char out ' '
  done;
  Buffer.add_char out ')'

let skip p = p.at <- p.at + 1

let rec number p sum =
  match p.text.[p.at] with
  | ' ' -> sum
  | digit -> skip p; number p ((sum * 10) + Char.code digit - Char.code '0')

(* Every item of a list has a space after it. *)
let rec value p =
  let start = p.at in
  match p.text.[start] with
  | '(' -> skip p; List (items p)
  | 'a' .. 'z' ->
    while p.text.[p.at] <> ' ' do skip p done;
    Word (String.sub p.text start (p.at - start))
  | _ -> Number (number p 0)

and items p =
  if p.text.[p.at] = ')' then (skip p; [])
  else
    let first = value p in
    skip p;
    first :: items p

let rec write out = function
  | Number number -> add_number out (((number * 7) + 1) mod 1000000)
  | Word word ->
    Buffer.add_substring out word 1 (String.length word - 1);
    Buffer.add_char out word.[0]
  | List items ->
    Buffer.add_char out '(';
    List.iter (fun item -> write out item; Buffer.add_char out ' ') items;
    Buffer.add_char out ')'

let to_string fill =
  let out = Buffer.create 32 in
  fill out;
  Buffer.contents out

let () =
  let records = int_of_string Sys.argv.(1) and rounds = int_of_string Sys.argv.(2) in
  let lines = Array.init records (fun _ -> to_string (fun out -> invent out 3)) in
  let sum = ref 0 in
  for _ = 1 to rounds do
    let values = Array.map (fun text -> value { text; at = 0 }) lines in
    for index = 0 to records - 1 do
      let line = to_string (fun out -> write out values.(index)) in
      sum := mix !sum (String.length line + Char.code line.[draw (String.length line)]);
      lines.(index) <- line
    done
  done;
  Printf.printf "checksum %d\n" !sum
