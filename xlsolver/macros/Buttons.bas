Attribute VB_Name = "XlsolverButtons"
' The macros behind xlsolver's buttons. Format version 1.
' Each command goes through a shell, so it must stay a constant.
Option Explicit

Public Sub XlsolverSolve()
    RunPython "import xlsolver.excel; xlsolver.excel.solve()"
End Sub

Public Sub XlsolverRestore()
    RunPython "import xlsolver.excel; xlsolver.excel.restore()"
End Sub

' Python calls this to see the workbook as it is on screen, unsaved edits included.
Public Sub XlsolverSaveCopy(ByVal bookName As String, ByVal copyPath As String)
    Workbooks(bookName).SaveCopyAs copyPath
End Sub
