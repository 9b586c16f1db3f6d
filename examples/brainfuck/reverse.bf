Prints its input backwards
At the end of the input a cell keeps its zero and that ends the first loop
>,[>,]
<[.<]
