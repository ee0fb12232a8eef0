(* Rewires a large directed graph, replaces its vertices, and searches it breadth first. *)

(* A vertex that was replaced is retired, and lives until the searches have cut every edge to it. *)
type vertex = { id : int; mutable visit : int; mutable retired : bool; mutable edges : edges }
and edges = No_edge | Edge of { target : vertex; weight : int; mutable next : edges }

(* The last in the queue has [nobody] for its [later]; an option would box every link. *)
type waiting = { vertex : vertex; distance : int; mutable later : waiting }

let most_edges = 6
let search_size = 12

let seed = ref 42

(* A pseudo-random number from 0 to n - 1. *)
let draw n =
  seed := ((!seed * 25214903917) + 11) land 0xffffffffffff;
  (!seed lsr 17) mod n

let mix sum x = ((sum * 31) + x) land 0xffffffff

let new_vertex id = { id; visit = -1; retired = false; edges = No_edge }
let rec nobody = { vertex = new_vertex 0; distance = 0; later = nobody }

let rec keep count = function
  | No_edge -> ()
  | Edge edge -> if count = 1 then edge.next <- No_edge else keep (count - 1) edge.next

(* Adds an edge in front, and drops the oldest if that makes too many. *)
let connect from target =
  from.edges <- Edge { target; weight = draw 100; next = from.edges };
  keep most_edges from.edges

(* Queues the new neighbours of [head] after [tail], and returns the queue's last. *)
let rec expand head visit tail previous = function
  | No_edge -> tail
  | Edge { target; next; _ } when target.retired ->
    (match previous with Edge kept -> kept.next <- next | No_edge -> head.vertex.edges <- next);
    expand head visit tail previous next
  | Edge { target; next; _ } as edge when target.visit = visit -> expand head visit tail edge next
  | Edge { target; weight; next } as edge ->
    target.visit <- visit;
    tail.later <- { vertex = target; distance = head.distance + weight; later = nobody };
    expand head visit tail.later edge next

(* Visits the nearest vertices, links the start to the last of them, and sums their distances. *)
let search start visit =
  let rec go count head tail sum =
    let tail = if count > 0 then expand head visit tail No_edge head.vertex.edges else tail in
    let next = head.later in
    if count = 0 || next == nobody then (connect start head.vertex; sum)
    else go (count - 1) next tail (sum + next.distance + next.vertex.id)
  in
  let first = { vertex = start; distance = 0; later = nobody } in
  start.visit <- visit;
  go search_size first first 0

let () =
  let size = int_of_string Sys.argv.(1) and steps = int_of_string Sys.argv.(2) in
  let vertices = Array.init size new_vertex in
  Array.iter (fun vertex -> for _ = 1 to 3 do connect vertex vertices.(draw size) done) vertices;
  let sum = ref 0 in
  for step = 0 to steps - 1 do
    let index = draw size in
    let vertex = vertices.(index) and action = draw 32 in
    if action = 0 then sum := mix !sum (search vertex step)
    else if action < 5 then begin
      vertex.retired <- true;
      vertex.edges <- No_edge;
      vertices.(index) <- new_vertex (size + step)
    end
    else
      (* Most edges are short, as in a road map or a social network. *)
      let reach = if action < 12 then size else 64 in
      connect vertex vertices.((index + draw reach) mod size)
  done;
  Printf.printf "checksum %d\n" !sum
