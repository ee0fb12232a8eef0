; Debug information: a call that ends its function, so that its return address
; has another function's line; and a variable that DWARF addresses from RBP and
; the stack map from RSP.

declare token @llvm.experimental.gc.statepoint.p0(i64, i32, ptr, i32, i32, ...)

define internal void @pause() {
  ret void
}

define void @x.stops() nounwind optsize gc "statepoint-example" !dbg !4 {
  %t = call token (i64, i32, ptr, i32, i32, ...) @llvm.experimental.gc.statepoint.p0(i64 1, i32 0, ptr elementtype(void ()) @pause, i32 0, i32 0, i32 0, i32 0), !dbg !5
  unreachable
}

define ptr addrspace(1) @x.keeps(ptr addrspace(1) %list) optsize "frame-pointer"="all" gc "statepoint-example" !dbg !6 {
  %head = alloca ptr addrspace(1)
    #dbg_declare(ptr %head, !9, !DIExpression(), !7)
  store ptr addrspace(1) %list, ptr %head, !dbg !7
  %t = call token (i64, i32, ptr, i32, i32, ...) @llvm.experimental.gc.statepoint.p0(i64 2, i32 0, ptr elementtype(void ()) @pause, i32 0, i32 0, i32 0, i32 0) [ "gc-live"(ptr %head) ], !dbg !8
  %moved = load ptr addrspace(1), ptr %head, !dbg !7
  ret ptr addrspace(1) %moved, !dbg !7
}

!llvm.dbg.cu = !{!0}
!llvm.module.flags = !{!2}

!0 = distinct !DICompileUnit(language: DW_LANG_C, file: !1, emissionKind: FullDebug)
!1 = !DIFile(filename: "list.x", directory: "/source")
!2 = !{i32 2, !"Debug Info Version", i32 3}
!3 = !DISubroutineType(types: !{})
!4 = distinct !DISubprogram(name: "stops", file: !1, line: 2, type: !3, spFlags: DISPFlagDefinition, unit: !0)
!5 = !DILocation(line: 3, scope: !4)
!6 = distinct !DISubprogram(name: "keeps", file: !1, line: 10, type: !3, spFlags: DISPFlagDefinition, unit: !0)
!7 = !DILocation(line: 11, scope: !6)
!8 = !DILocation(line: 12, scope: !6)
!9 = !DILocalVariable(name: "head", scope: !6, file: !1, line: 11, type: !10)
!10 = !DIBasicType(name: "List", size: 64, encoding: DW_ATE_address)
