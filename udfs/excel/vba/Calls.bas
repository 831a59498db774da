' Passing values to Python, and its answers back to the cells.
Option Explicit
Option Private Module

Public Const USER_INTERRUPT As Long = 18
Private Const PAUSE_SECONDS As Single = 10

Private failure As String
Private failedAt As Single

' A range becomes its values, so that Python never has to call back into Excel.
Public Function Plain(Optional argument As Variant) As Variant
    If IsMissing(argument) Then
        Plain = Empty
    ElseIf Not IsObject(argument) Then
        Plain = argument
    ElseIf argument.Areas.Count > 1 Then
        Plain = CVErr(xlErrRef)
    Else
        Plain = argument.Value
    End If
End Function

Public Function CallFunction(ByVal functionName As String, ByVal arguments As Variant) As Variant
    Dim answer As Variant
    Dim table As Variant
    Dim problem As String
    On Error GoTo unreachable
    answer = Ask("call_function", Array(functionName, HostLanguage(), arguments))
    SetNote CallingCell(), answer(0)
    table = answer(1)
    If Not IsArray(table) Then
        CallFunction = CVErr(xlErrValue)
    ElseIf UBound(table, 1) = 0 And UBound(table, 2) = 0 Then
        CallFunction = table(0, 0)
    Else
        CallFunction = table
    End If
    Exit Function
unreachable:
    problem = Err.Description
    SetNote CallingCell(), problem
    CallFunction = CVErr(xlErrNA)
End Function

' A server that died is replaced once. One that will not start is not tried again for every cell.
Public Function Ask(ByVal entryPoint As String, ByVal arguments As Variant) As Variant
    Dim attempt As Long
    Dim python As Object
    Dim errorNumber As Long
    If failure <> "" And Abs(Timer - failedAt) < PAUSE_SECONDS Then Err.Raise 1003, , failure
    For attempt = 1 To 2
        On Error Resume Next
        Set python = Nothing
        Set python = Connect()
        If Err.Number = 0 Then Ask = python.CallUDF("udfs.excel.server", entryPoint, arguments)
        errorNumber = Err.Number
        failure = ""
        If errorNumber <> 0 And errorNumber <> USER_INTERRUPT Then failure = "xlproj: " & Err.Description
        On Error GoTo 0
        If errorNumber = USER_INTERRUPT Then Err.Raise USER_INTERRUPT
        If failure = "" Then Exit Function
        Disconnect
    Next attempt
    failedAt = Timer
    Err.Raise 1003, , failure
End Function
