' The ribbon's labels, the wizard's help and the add-in's own messages, from its hidden sheet.
Option Explicit
Option Private Module

Private texts As Collection

Public Function Words(ByVal key As String) As String
    Dim table As Variant
    Dim r As Long
    If texts Is Nothing Then
        table = TextTable()
        Set texts = New Collection
        For r = LBound(table, 1) To UBound(table, 1)
            texts.Add table(r, UBound(table, 2)), table(r, LBound(table, 2))
        Next r
    End If
    Words = texts(HostLanguage() & " " & key)
End Function

' A function's help is its description, and then a line for each argument.
Public Sub RegisterFunctions()
    Dim functionName As Variant
    Dim lines As Variant
    Dim arguments() As String
    Dim i As Long
    For Each functionName In Split(Mid$(FUNCTION_NAMES, 2, Len(FUNCTION_NAMES) - 2), ",")
        lines = Split(Words("help " & functionName), vbLf)
        ReDim arguments(1 To UBound(lines))
        For i = 1 To UBound(lines)
            arguments(i) = lines(i)
        Next i
        Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & functionName, Description:=lines(0), Category:="xlproj", ArgumentDescriptions:=arguments
    Next functionName
End Sub
