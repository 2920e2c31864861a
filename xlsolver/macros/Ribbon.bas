Attribute VB_Name = "XlsolverRibbon"
' The macros behind xlsolver's ribbon buttons. Format version 1.
' Each command goes through a shell, so it must stay a constant.
Option Explicit

Public Sub XlsolverRibbonClick(ByVal control As Object)
    If ActiveWorkbook Is Nothing Then
        MsgBox "Open a workbook first, and click Enable Editing if Excel offers it.", vbInformation, "xlsolver"
    ElseIf control.ID = "xlsolverSolve" Then
        RunPython "import xlsolver.excel; xlsolver.excel.solve(addin=True)"
    ElseIf control.ID = "xlsolverRestore" Then
        RunPython "import xlsolver.excel; xlsolver.excel.restore(addin=True)"
    Else
        RunPython "import xlsolver.excel; xlsolver.excel.options(addin=True)"
    End If
End Sub

' Python calls this to see the workbook as it is on screen, unsaved edits included.
Public Sub XlsolverSaveCopy(ByVal bookName As String, ByVal copyPath As String)
    Workbooks(bookName).SaveCopyAs copyPath
End Sub
