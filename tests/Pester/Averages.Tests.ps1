BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    $values = [double[, ]]::new(6, 8)
    foreach ($y in 0..5) {
        foreach ($x in 0..7) {
            $values[$y, $x] = 10 * $y + $x
        }
    }
    $script:ramp = New-SolaTravelTime -Values $values -PixelSize 1 -AxisOrder y, x
}

Describe 'Join-SolaTravelTime' {
    It 'takes centres as <Form>' -ForEach @(
        @{ Form = 'one pair'; Centre = 5, 2; Mean = 25 }
        @{ Form = 'two pairs'; Centre = (5, 2), (2, 3); Mean = 28.5 }
        @{ Form = 'rows of a table'; Centre = 'X,Y', '5,2', '2,3' | ConvertFrom-Csv; Mean = 28.5 }
        @{ Form = 'one object'; Centre = [pscustomobject] @{ X = 4.8; Y = 2.1 }; Mean = 25 }
    ) {
        $stack = $ramp | Join-SolaTravelTime -Centre $Centre -Size 3
        $stack.Values[0, 1, 1] | Should -Be $Mean
        ($ramp | Join-SolaTravelTime -Centre $stack.Centres -Size 3).Values[0, 1, 2] | Should -Be ($Mean + 1)
    }

    It 'refuses what is no list of pixels' {
        { $ramp | Join-SolaTravelTime -Centre 1, 2, 3 -Size 3 } | Should -Throw '*x and y of a pixel*'
        { $ramp | Join-SolaTravelTime -Centre 8, 2 -Size 3 } | Should -Throw -ErrorId 'BadCentre,*'
    }

    It 'says what it needs to find cells' {
        { $ramp | Join-SolaTravelTime -Supergranule -Size 3 } | Should -Throw -ErrorId 'NoOutflow,*'
    }
}

Describe 'The example of the average supergranule' {
    BeforeAll {
        $output = & "$PSScriptRoot/../../examples/AverageSupergranule.ps1" -OutputPath $TestDrive -Days 4 -PassThru 3>&1
        $script:complaints, $script:rows = $output.Where({ $_ -is [Management.Automation.WarningRecord] }, 'Split')
    }

    It 'draws the cut, and gives no warning' {
        (Get-Item "$TestDrive/supergranule.png").Length | Should -BeGreaterThan 10kb
        $complaints | Should -BeNullOrEmpty
    }

    It 'finds the outflow and the upflow near the surface within a tenth' {
        $shallow = $rows | Where-Object Depth -LE 2
        $shallow.Count | Should -Be 4
        foreach ($row in $shallow) {
            [Math]::Abs($row.Found / $row.Truth - 1) | Should -BeLessThan 0.1
        }
    }
}
